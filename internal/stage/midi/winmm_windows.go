package midi

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"

	"github.com/vibfx/vibfx/internal/format/midimsg"
)

var (
	winmm             = windows.NewLazySystemDLL("winmm.dll")
	midiInGetNumDevs  = winmm.NewProc("midiInGetNumDevs")
	midiInGetDevCapsW = winmm.NewProc("midiInGetDevCapsW")
	midiInOpen        = winmm.NewProc("midiInOpen")
	midiInStart       = winmm.NewProc("midiInStart")
	midiInStop        = winmm.NewProc("midiInStop")
	midiInClose       = winmm.NewProc("midiInClose")
)

const (
	callbackFunction = 0x30000 // CALLBACK_FUNCTION
	mimData          = 0x3c3   // MIM_DATA: a message of up to three bytes
	activeSensing    = 0xfe
	queueLength      = 4096
)

// midiInCaps is MIDIINCAPSW.
type midiInCaps struct {
	_    [2]uint16
	_    uint32
	name [32]uint16
	_    uint32
}

// queues leads from the number that a port's callback is given to its chan packedMessage.
var queues sync.Map

type packedMessage struct{ bytes, milliseconds uint32 }

// midiInProc runs on a thread of the driver's, which it must not hold up.
var midiInProc = windows.NewCallback(func(_, event, id, bytes, milliseconds uintptr) uintptr {
	if queue, ok := queues.Load(id); ok && uint32(event) == mimData && byte(bytes) != activeSensing {
		select {
		case queue.(chan packedMessage) <- packedMessage{uint32(bytes), uint32(milliseconds)}:
		default:
		}
	}
	return 0
})

func openAPIs() ([]api, error) { return []api{&winAPI{}}, winmm.Load() }

type winAPI struct{ opened uintptr }

func (*winAPI) name() string { return "WinMM" }
func (*winAPI) close()       {}

func (*winAPI) ports() (names []string, err error) {
	count, _, _ := midiInGetNumDevs.Call()
	for i := range uintptr(uint32(count)) {
		var caps midiInCaps
		_, _, _ = midiInGetDevCapsW.Call(i, uintptr(unsafe.Pointer(&caps)), unsafe.Sizeof(caps)) // on failure the name is empty
		name := windows.UTF16ToString(caps.name[:])
		if name != "" && slices.Contains(names, name) {
			name = fmt.Sprintf("%s %d", name, i+1)
		}
		names = append(names, name)
	}
	return names, nil
}

func (a *winAPI) open(index int, _ string) (source, error) {
	a.opened++
	s := newWinSource(a.opened)
	status, _, _ := midiInOpen.Call(uintptr(unsafe.Pointer(&s.handle)), uintptr(index), midiInProc, s.id, callbackFunction)
	if uint32(status) == 0 {
		status, _, _ = midiInStart.Call(s.handle)
	}
	if uint32(status) != 0 {
		s.close()
		return nil, errors.New("another program may be using it")
	}
	return s, nil
}

type winSource struct {
	id, handle uintptr
	queue      chan packedMessage
}

func newWinSource(id uintptr) *winSource {
	s := &winSource{id: id, queue: make(chan packedMessage, queueLength)}
	queues.Store(id, s.queue)
	return s
}

func (s *winSource) next() ([]byte, time.Duration) {
	select {
	case m := <-s.queue:
		bytes := []byte{byte(m.bytes), byte(m.bytes >> 8), byte(m.bytes >> 16)}
		return bytes[:midimsg.Length(bytes[0])], time.Duration(m.milliseconds) * time.Millisecond
	default:
		return nil, 0
	}
}

func (*winSource) connected() bool { return true }

func (s *winSource) close() {
	if queues.Delete(s.id); s.handle != 0 {
		_, _, _ = midiInStop.Call(s.handle)
		_, _, _ = midiInClose.Call(s.handle)
	}
}
