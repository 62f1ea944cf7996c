ardour {
	["type"] = "EditorHook",
	name = "vibfx remote",
	license = "MIT",
	author = "vibfx",
	description = [[For "vibfx live --map ardour": asks Ardour's OSC surface to report the selected strip, and sends the tempo whichever strip that is.]]
}

function signals()
	return LuaSignal.Set():add({ [LuaSignal.LuaTimerDS] = true })
end

function factory()
	local vibfx = ARDOUR.LuaOSC.Address("osc.udp://127.0.0.1:9137")
	local surface = ARDOUR.LuaOSC.Address("osc.udp://127.0.0.1:3819")
	local selectedStripOnly = 8192 -- the surface's feedback bit 13
	local ticks, sent = 0, nil

	return function() -- ten times a second
		if ticks == 0 then
			surface:send("/set_surface/feedback", "i", selectedStripOnly)
		end
		local now = Temporal.timepos_t(Session:transport_sample())
		local tempo = Temporal.TempoMap.read():quarters_per_minute_at(now)
		if tempo ~= sent or ticks % 20 == 0 then -- again, in case vibfx has restarted
			vibfx:send("/tempo/raw", "f", tempo)
			sent = tempo
		end
		ticks = ticks + 1
	end
end
