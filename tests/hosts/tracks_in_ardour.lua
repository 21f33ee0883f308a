-- Inserts each plugin on tracks of each width, with strict I/O as Ardour comes and with flexible I/O.
-- Each track has one second of the export, and `from_ardours_tracks.py` says what it must sound like.
local ardour = dofile(os.getenv("SCRIPTS") .. "/ardour.lua")
local session = ardour.open_project()

-- An impulse, or for Bell a note, feeds the plugin. Field's source is to the left.
local PLUGINS = {
  { name = "Field", feed = "Impulse", settings = { ["Source 1 X"] = 0.2, ["Source 1 Y"] = 0.55 } },
  { name = "Slope", feed = "Impulse", settings = {} },
  { name = "Chorus", feed = "Impulse", settings = { Depth = 0, ["Mix Law"] = 1 } },
  { name = "Bell", feed = "Striker", settings = {} },
}

-- Opens a track's fader for the middle of one second.
local function give_turn(track, start_s)
  local fader = track:gain_control()
  for _, point in ipairs({ { 0.05, 0 }, { 0.1, 1 }, { 0.9, 1 }, { 0.95, 0 } }) do
    local frame = math.floor((start_s + point[1]) * ardour.RATE_HZ)
    fader:alist():add(Temporal.timepos_t(frame), point[2], false, false)
  end
  fader:set_automation_state(ARDOUR.AutoState.Play)
end

local turns = 0
for _, plugin in ipairs(PLUGINS) do
  for _, channels in ipairs({ 1, 2, 6, 24 }) do
    for _, io in ipairs({ "strict", "flexible" }) do
      local new_track = plugin.feed == "Striker" and ardour.midi_track or ardour.audio_track
      local track = new_track(session, plugin.name .. " " .. channels .. " " .. io, channels)
      assert(track:set_strict_io(io == "strict"))
      ardour.insert(track, ARDOUR.LuaAPI.new_luaproc(session, plugin.feed))
      ardour.insert_tierce(session, track, plugin.name, plugin.settings)
      ardour.wire(session, track, 0)
      give_turn(track, turns)
      turns = turns + 1
    end
  end
end
ardour.export(session, "mix", turns)
close_session()
