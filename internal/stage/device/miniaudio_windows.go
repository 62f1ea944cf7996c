//go:build cgo && !portaudio

package device

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"
	"unsafe"

	"github.com/gen2brain/malgo"
)

const (
	// nullBackend makes up for the entry that malgo's list of back ends lacks.
	nullBackend = malgo.BackendNull + 1

	periods     = 2    // in the device's buffer: the fewest that can run
	chunkFrames = 4096 // the most that are taken apart into channels at a time
)

// A driver is miniaudio on WASAPI, with at most one stream. miniaudio converts
// each device's own rate and sample format, so the two may differ.
type driver struct {
	context *malgo.AllocatedContext
	ids     []malgo.DeviceID
	stream  *malgo.Device

	process         func(in, out [][]float32, dropout bool)
	in, out         [][]float32 // the channels up to the last in use
	inputs, outputs int         // channels in a frame of the devices
}

// initialize starts miniaudio. If it succeeds, the caller owes a call of terminate.
func (d *driver) initialize(hostAPI string) ([]Device, error) {
	api, backend := wasapiAPI, malgo.Backend(malgo.BackendWasapi)
	if strings.EqualFold(hostAPI, nullAPI) {
		api, backend = nullAPI, nullBackend
	}
	var err error
	if d.context, err = malgo.InitContext([]malgo.Backend{backend}, malgo.ContextConfig{ThreadPriority: malgo.ThreadPriorityRealtime}, nil); err != nil {
		return nil, fmt.Errorf("starting %s: %w", api, err)
	}
	devices := []Device{}
	for _, kind := range []malgo.DeviceType{malgo.Capture, malgo.Playback} {
		found, err := d.context.Devices(kind)
		if err != nil {
			return nil, errors.Join(fmt.Errorf("listing devices: %w", err), d.terminate())
		}
		for _, native := range found {
			details, err := d.context.DeviceInfo(kind, native.ID, malgo.Shared)
			if err != nil || len(details.Formats) == 0 {
				continue // it has just gone
			}
			// The first format is the mixer's. A zero in it means that any will do.
			channels, rate := int(cmp.Or(details.Formats[0].Channels, 2)), int(cmp.Or(details.Formats[0].SampleRate, 48000))
			device := Device{Name: native.Name(), HostAPI: api, SampleRate: rate, index: len(d.ids)}
			if kind == malgo.Capture {
				device.Inputs, device.DefaultInput = channels, native.IsDefault != 0
			} else {
				device.Outputs, device.DefaultOutput = channels, native.IsDefault != 0
			}
			devices, d.ids = append(devices, device), append(d.ids, native.ID)
		}
	}
	return devices, nil
}

func (d *driver) open(r Request, info Info, process func(in, out [][]float32, dropout bool)) (err error) {
	var pinned runtime.Pinner // miniaudio copies the ids
	defer pinned.Unpin()
	side := func(device Device) malgo.SubConfig {
		id := &d.ids[device.index]
		pinned.Pin(id)
		// With no number of channels given, the device's own pass unmixed.
		config := malgo.SubConfig{DeviceID: unsafe.Pointer(id), Format: malgo.FormatF32, ShareMode: malgo.Shared}
		if r.Exclusive {
			config.ShareMode = malgo.Exclusive
		}
		return config
	}
	config := malgo.DefaultDeviceConfig(malgo.Playback)
	if config.Playback = side(info.Output); !r.NoInput {
		config.DeviceType, config.Capture = malgo.Duplex, side(info.Input)
	}
	config.SampleRate, config.PeriodSizeInFrames, config.Periods = uint32(info.SampleRate), uint32(r.Buffer), periods
	config.PerformanceProfile = malgo.LowLatency
	config.NoFixedSizedCallback = 1       // evening out the sizes would add a buffer's delay
	config.Wasapi.NoAutoStreamRouting = 1 // a lost card must not give way to the laptop's speakers
	// Windows' own converter is the better one, but asking for it rules out short buffers.
	if info.Output.SampleRate == info.SampleRate && (r.NoInput || info.Input.SampleRate == info.SampleRate) {
		config.Wasapi.NoAutoConvertSRC = 1
	}
	if d.stream, err = malgo.InitDevice(d.context.Context, config, malgo.DeviceCallbacks{Data: d.deinterleave}); err != nil {
		if r.Exclusive {
			return fmt.Errorf("%w (is another program using it, or is exclusive mode turned off in its properties?)", err)
		}
		return fmt.Errorf("%w (does another program hold it, or do the privacy settings forbid the microphone?)", err)
	}
	d.inputs, d.outputs = int(d.stream.CaptureChannels()), int(d.stream.PlaybackChannels())
	if info.lastInput() > d.inputs || info.lastOutput() > d.outputs {
		return fmt.Errorf("in this mode there are only %d input and %d output channels", d.inputs, d.outputs)
	}
	d.process, d.in, d.out = process, newChannels(info.lastInput()), newChannels(info.lastOutput())
	return nil
}

func newChannels(n int) [][]float32 {
	channels := make([][]float32, n)
	for c := range channels {
		channels[c] = make([]float32, chunkFrames)
	}
	return channels
}

func floats(b []byte) []float32 {
	return unsafe.Slice((*float32)(unsafe.Pointer(unsafe.SliceData(b))), len(b)/4)
}

// deinterleave is the audio callback. miniaudio has silenced the output, and tells of no drop-outs.
func (d *driver) deinterleave(outBytes, inBytes []byte, frames uint32) {
	in, out := floats(inBytes), floats(outBytes)
	for at := 0; at < int(frames); at += chunkFrames {
		n := min(chunkFrames, int(frames)-at)
		for c := range d.in {
			d.in[c] = d.in[c][:n]
			for i := range n {
				d.in[c][i] = in[(at+i)*d.inputs+c]
			}
		}
		for c := range d.out {
			d.out[c] = d.out[c][:n]
		}
		d.process(d.in, d.out, false)
		for c, samples := range d.out {
			for i, x := range samples {
				out[(at+i)*d.outputs+c] = x
			}
		}
	}
}

func (d *driver) start() error { return d.stream.Start() }

// latencies are worked out from the buffer, since malgo passes on no figures.
func (*driver) latencies(info Info) (in, out time.Duration) {
	return info.duration(info.Buffer), info.duration(periods * info.Buffer)
}

func (d *driver) terminate() error {
	if d.stream != nil {
		d.stream.Uninit()
	}
	defer d.context.Free()
	return d.context.Uninit()
}
