-- What the scripts for Ardour share. The project is in the home folder.
local ardour = { RATE_HZ = 48000 }

-- The ID of one of Ardour's own export presets, which writes 16-bit WAV.
local WAV_PRESET = "75969a1c-3133-4694-864b-a1fa50e43348"

function ardour.open_project()
  AudioEngine:set_backend("None (Dummy)", "", "")
  return load_session(os.getenv("HOME") .. "/project", "project")
end

-- A strict track gets as many outputs as the master. Ardour can crash when it adds ports to a track,
-- because its latency thread reads them with no lock. So every track starts with that many.
local function track_outputs(session)
  return session:master_out():n_inputs():n_audio()
end

-- It has strict I/O, as one that is added in Ardour's window does.
function ardour.audio_track(session, name, channels)
  local last = ARDOUR.PresentationInfo.max_order
  local outputs = track_outputs(session)
  local track = session:new_audio_track(channels, outputs, nil, 1, name, last, ARDOUR.TrackMode.Normal, false):front()
  assert(track:set_strict_io(true))
  return track
end

-- A track that takes notes as well as sound.
function ardour.midi_track(session, name, channels)
  local inputs = ARDOUR.ChanCount(ARDOUR.DataType("audio"), channels)
  local outputs = ARDOUR.ChanCount(ARDOUR.DataType("audio"), track_outputs(session))
  inputs:set(ARDOUR.DataType("midi"), 1)
  outputs:set(ARDOUR.DataType("midi"), 1)
  local no_instrument = ARDOUR.PluginInfo()
  local last = ARDOUR.PresentationInfo.max_order
  local normal = ARDOUR.TrackMode.Normal
  return session:new_midi_track(inputs, outputs, true, no_instrument, nil, nil, 1, name, last, normal, false, false):front()
end

function ardour.control(processor, name)
  local plugin = processor:to_insert():plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then
      local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
      return processor:to_automatable():automation_control(parameter, false)
    end
  end
  error("there is no parameter " .. name)
end

-- Inserts it after the track's other plugins, and before its fader.
function ardour.insert(track, processor)
  assert(not processor:isnil(), "a plugin was not found")
  local index = 0
  while not track:nth_plugin(index):isnil() do
    index = index + 1
  end
  assert(track:add_processor_by_index(processor, index, nil, true) == 0, "a plugin was not inserted")
  return processor
end

-- A value is normalized, or the number of a choice.
function ardour.insert_tierce(session, track, name, settings)
  local processor = ardour.insert(track, ARDOUR.LuaAPI.new_plugin(session, "Tierce " .. name, ARDOUR.PluginType.VST3, ""))
  for parameter, value in pairs(settings) do
    ardour.control(processor, parameter):set_value(value, PBD.GroupControlDisposition.NoGroup)
  end
  return processor
end

-- Connects the channels that leave a track's fader one to one to the master's inputs, from `first` on.
function ardour.wire(session, track, first)
  -- Ardour makes its own connections on another thread, and these must come after them.
  ARDOUR.LuaAPI.usleep(200000)
  local master = session:master_out()
  master:panner_shell():set_bypassed(true)
  track:panner_shell():set_bypassed(true)
  track:output():disconnect_all(nil)
  for channel = 0, track:amp():output_streams():n_audio() - 1 do
    track:output():audio(channel):connect(master:input():audio(first + channel):name())
  end
end

-- Writes the master to `name`.wav in the home folder.
function ardour.export(session, name, length_s)
  local export = session:simple_export()
  export:set_name(name)
  export:set_folder(os.getenv("HOME"))
  export:set_range(0, length_s * ardour.RATE_HZ)
  assert(export:set_preset(WAV_PRESET) and export:check_outputs() and export:run_export(), "the export failed")
end

return ardour
