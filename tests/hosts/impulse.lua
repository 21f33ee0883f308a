ardour { ["type"] = "dsp", name = "Impulse", description = "Plays an impulse of 0.5 on each channel, twice a second." }

local PERIOD_FRAMES = 24000

function dsp_ioconfig()
  return { { audio_in = -1, audio_out = -1 } }
end

local next_frame = 0

function dsp_run(_, outputs, frames)
  for _, output in ipairs(outputs) do
    ARDOUR.DSP.memset(output, 0, frames)
    if next_frame < frames then
      output:array()[next_frame + 1] = 0.5
    end
  end
  next_frame = (next_frame - frames) % PERIOD_FRAMES
end
