-- Puts each plugin on a track of a new session, and prints how Ardour has connected it.
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(os.getenv("HOME") .. "/session", "session", 48000)

for name, channels in pairs({ Field = 24, Slope = 2, Bell = 2, Chorus = 2 }) do
  local track = session:new_audio_track(channels, channels, nil, 1, name, ARDOUR.PresentationInfo.max_order,
    ARDOUR.TrackMode.Normal, true):front()
  track:set_strict_io(false)
  local plugin = ARDOUR.LuaAPI.new_plugin(session, "Tierce " .. name, ARDOUR.PluginType.VST3, "")
  assert(not plugin:isnil(), name .. " was not found")
  assert(track:add_processor_by_index(plugin, 0, nil, true) == 0, name .. " was not inserted")
  ARDOUR.LuaAPI.usleep(100000)
  print(string.format("%s has %d outputs", plugin:name(), plugin:output_streams():n_audio()))
end
close_session()
