ardour { ["type"] = "dsp", name = "Test tone", license = "MIT", author = "vibfx", description = "220 Hz, with a vibrato of 5 Hz and 50 cents" }

function dsp_ioconfig() return { { audio_in = 1, audio_out = 1 } } end

local rate, frame, phase = 48000, 0, 0

function dsp_run(_, outs, frames)
	local out = outs[1]:array()
	for i = 1, frames do
		frame = frame + 1
		phase = phase + 2 * math.pi * 220 * 2 ^ (50 / 1200 * math.sin(2 * math.pi * 5 * frame / rate)) / rate
		out[i] = 0.2 * math.sin(phase) + 0.1 * math.sin(2 * phase)
	end
end
