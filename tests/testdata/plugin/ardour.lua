-- For headless Ardour: ardour7-lua ardour.lua, with FORMAT, NAME and SESSION in the environment.
-- Sets the plugin on a track that plays tone.lua, saves the session and closes it. Then opens
-- it again, prints the plugin's values, and records the track into the session's "wet" track.

local folder, rate = os.getenv("SESSION"), 48000
local wanted = { Rate = 7, Extent = 80, Shape = 1, Variation = 0 }

local function start_engine() assert(AudioEngine:set_backend("None (Dummy)", "", "")) end

local function add_track(name)
	local tracks = Session:new_audio_track(1, 1, nil, 1, name, ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true)
	return tracks:front()
end

local function each_control(insert, action)
	local plugin, index = insert:to_insert():plugin(0), 0
	for port = 0, plugin:parameter_count() - 1 do
		if plugin:parameter_is_control(port) then
			action(plugin:parameter_label(port), index)
			index = index + 1
		end
	end
end

start_engine()
assert(create_session(folder, "song", rate))
local insert = ARDOUR.LuaAPI.new_plugin(Session, os.getenv("NAME"), ARDOUR.PluginType[os.getenv("FORMAT")], "")
assert(not insert:isnil(), "Ardour did not find the plugin")
local voice, wet = add_track("voice"), add_track("wet")
assert(voice:add_processor_by_index(insert, 0, nil, true) == 0)
assert(voice:add_processor_by_index(ARDOUR.LuaAPI.new_luaproc(Session, "Test tone"), 0, nil, true) == 0)
voice:monitoring_control():set_value(ARDOUR.MonitorChoice.MonitorInput, PBD.GroupControlDisposition.NoGroup)
ARDOUR.LuaAPI.usleep(500000)
wet:input():disconnect_all(nil)
wet:input():audio(0):connect(voice:output():audio(0):name())
each_control(insert, function(label, index)
	if wanted[label] then
		assert(ARDOUR.LuaAPI.set_processor_param(insert, index, wanted[label]))
	end
end)
ARDOUR.LuaAPI.usleep(500000)
Session:save_state("", false, false, false, false, false)
insert, voice, wet = nil, nil, nil -- luacheck: ignore (Ardour cannot close a session while they are held)
collectgarbage()
close_session()

start_engine()
assert(load_session(folder, "song"))
insert = Session:route_by_name("voice"):nth_plugin(1)
Session:route_by_name("wet"):rec_enable_control():set_value(1, PBD.GroupControlDisposition.NoGroup)
ARDOUR.LuaAPI.usleep(500000)
Session:maybe_enable_record(false)
Session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
while Session:transport_sample() < 4 * rate do ARDOUR.LuaAPI.usleep(100000) end
each_control(insert, function(label, index)
	print(label, (ARDOUR.LuaAPI.get_processor_param(insert, index)))
end)
print("latency", insert:to_insert():signal_latency())
Session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
ARDOUR.LuaAPI.usleep(1000000)
Session:save_state("", false, false, false, false, false)
insert = nil
collectgarbage()
close_session()
