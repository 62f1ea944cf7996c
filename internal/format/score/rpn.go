package score

// Controllers.
const (
	dataEntry        = 6
	dataEntryFine    = 38
	dataIncrement    = 96
	dataDecrement    = 97
	nrpnFine         = 98
	nrpn             = 99
	rpnFine          = 100
	rpn              = 101
	resetControllers = 121

	rpnNone = 127
)

// A selection is the parameter, registered or not, that data entry on a channel sets.
type selection struct {
	numbers      [4]byte // of the controllers from nrpnFine to rpn
	unregistered bool
}

var noSelection = selection{numbers: [4]byte{rpnNone, rpnNone, rpnNone, rpnNone}}

// follow takes note of a controller, and reports whether it is one that selects.
func (s *selection) follow(number, value byte) bool {
	switch number {
	case nrpnFine, nrpn, rpnFine, rpn:
		s.numbers[number-nrpnFine], s.unregistered = value, number <= nrpn
	case resetControllers:
		*s = noSelection
	default:
		return false
	}
	return true
}

// setsBendRange reports whether a controller changes registered parameter 0.
func (s selection) setsBendRange(number byte) bool {
	enters := number == dataEntry || number == dataEntryFine || number == dataIncrement || number == dataDecrement
	return enters && !s.unregistered && s.numbers[rpn-nrpnFine] == 0 && s.numbers[rpnFine-nrpnFine] == 0
}

// aroundBendRange lists the controllers that set the bend range and then select
// s again, so that a later data entry means what it did. It selects none in
// place of the bend range itself.
func (s selection) aroundBendRange(semitones int) [][2]byte {
	if s.setsBendRange(dataEntry) {
		s = noSelection
	}
	again := func(number byte) [2]byte { return [2]byte{number, s.numbers[number-nrpnFine]} }
	list := [][2]byte{{rpn, 0}, {rpnFine, 0}, {dataEntry, byte(semitones)}, {dataEntryFine, 0}, again(rpn), again(rpnFine)}
	if s.unregistered {
		list = append(list, again(nrpn), again(nrpnFine))
	}
	return list
}

// selectionAt is a channel's as its note at a tick of the track own starts. Of
// the tracks that select something before then, the latest to do so counts.
func (f *File) selectionAt(tick int64, own, ch int) selection {
	found, latest := noSelection, int64(0)
	for i, t := range f.tracks {
		if !f.together(i, own) {
			continue
		}
		s := noSelection
		for e := range t.events {
			if e.tick > tick || e.tick == tick && (i > own || i == own && e.on(ch) && e.startsNote()) {
				break
			}
			if e.on(ch) && e.kind() == controlChange && s.follow(e.data[0], e.data[1]) && e.tick >= latest {
				found, latest = s, e.tick
			}
		}
	}
	return found
}
