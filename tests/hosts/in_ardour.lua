-- Fills an empty project with all four plugins, and saves it.
-- `from_ardour.py` says what it must sound like.
-- The master's channels are Field's 24, then Slope's two, then Bell's two through Chorus.
local ardour = dofile(os.getenv("SCRIPTS") .. "/ardour.lua")
local session = ardour.open_project()
local RATE_HZ = ardour.RATE_HZ

-- Holds each normalized value for two seconds, less 10 ms in which it moves to the next.
local function automate(processor, name, values)
  local control = ardour.control(processor, name)
  for step, value in ipairs(values) do
    control:alist():add(Temporal.timepos_t((step - 1) * 2 * RATE_HZ), value, false, false)
    control:alist():add(Temporal.timepos_t(step * 2 * RATE_HZ - 480), value, false, false)
  end
  control:set_automation_state(ARDOUR.AutoState.Play)
end

local WHITE_NOISE = { Source = 1, Order = 0 }
local array = ardour.audio_track(session, "Array", 24)
ardour.insert_tierce(session, array, "Slope", WHITE_NOISE)
local field = ardour.insert_tierce(session, array, "Field", {})
automate(field, "Source 1 X", { 0.55, 0.8, 0.2 })
automate(field, "Source 1 Y", { 0.8, 0.35, 0.35 })

local noise = ardour.audio_track(session, "Noise", 2)
ardour.insert_tierce(session, noise, "Slope", WHITE_NOISE)
local slope = ardour.insert_tierce(session, noise, "Slope", {})
automate(slope, "Order", { 0.25, 0.5, 0.125 })
automate(slope, "Cutoff", { 0.5, 0.75, 0.25 })

local bells = ardour.midi_track(session, "Bells", 2)
ardour.insert(bells, ARDOUR.LuaAPI.new_luaproc(session, "Striker"))
ardour.insert_tierce(session, bells, "Bell", {})
ardour.insert_tierce(session, bells, "Chorus", { Depth = 0, Mix = 1 })

ardour.wire(session, array, 0)
ardour.wire(session, noise, 24)
ardour.wire(session, bells, 26)
assert(session:save_state("", false, false, false, false, false) == 0, "the project was not saved")
close_session()
