package osc

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

const bundleMark = "#bundle\x00"

var (
	errNotOSC   = errors.New("neither a message nor a bundle")
	errAddress  = errors.New("address unfinished or over 255 bytes")
	errTypeTags = errors.New("no type tags")
	errShort    = errors.New("arguments cut short")
	errBundle   = errors.New("bundle cut short")
)

// A Decoder takes packets apart. The zero value is ready, for one goroutine at a time.
type Decoder struct {
	args [MaxArgs]Arg
}

// Decode calls visit for each message of a packet, in order, however deep in
// bundles. A message's Args last until visit returns. A malformed message costs
// only itself: the rest are visited, and the first fault is returned.
func (d *Decoder) Decode(packet []byte, visit func(Message)) error {
	return d.element(string(packet), Immediately, visit)
}

func (d *Decoder) element(data string, at TimeTag, visit func(Message)) error {
	if rest, ok := strings.CutPrefix(data, bundleMark); ok {
		return d.bundle(rest, at, visit)
	}
	m, err := d.message(data)
	if err == nil {
		m.Time = at
		visit(m)
	}
	return err
}

func (d *Decoder) bundle(data string, outer TimeTag, visit func(Message)) (first error) {
	if len(data) < 8 {
		return errBundle
	}
	at := max(outer, TimeTag(bigEndian(data[:8]))) // never before the bundle around it
	for data = data[8:]; data != ""; {
		if len(data) < 4 || bigEndian(data[:4]) > uint64(len(data)-4) {
			return errBundle
		}
		end := 4 + int(bigEndian(data[:4]))
		if err := d.element(data[4:end], at, visit); first == nil {
			first = err
		}
		data = data[end:]
	}
	return first
}

func (d *Decoder) message(data string) (Message, error) {
	if !strings.HasPrefix(data, "/") {
		return Message{}, errNotOSC
	}
	address, data, ok := cutString(data)
	if !ok || len(address) > MaxAddress {
		return Message{}, errAddress
	}
	if data == "" { // senders older than 1.0 leave out empty type tags
		return Message{Address: address}, nil
	}
	tags, data, ok := cutString(data)
	if !ok || !strings.HasPrefix(tags, ",") {
		return Message{}, errTypeTags
	}
	args, err := readArgs(d.args[:0], tags[1:], data)
	if err == nil && len(args) == 0 && strings.Trim(tags[1:], "N[]") != "" {
		err = errors.New("no number or text among the arguments") // and so no query either
	}
	return Message{Address: address, Args: args}, err
}

// Sizes that a type tag alone does not give.
const (
	sizeVaries  = -1
	sizeUnknown = -2
)

func sizeOf(tag byte) int {
	switch tag {
	case 'T', 'F', 'N', 'I', '[', ']':
		return 0
	case 'i', 'f', 'c', 'r', 'm':
		return 4
	case 'h', 'd', 't':
		return 8
	case 's', 'S', 'b':
		return sizeVaries
	}
	return sizeUnknown
}

func readArgs(args []Arg, tags, data string) ([]Arg, error) {
	for i := 0; i < len(tags); i++ {
		if sizeOf(tags[i]) == sizeUnknown {
			tags, data = stepOver(tags[i:], data)
			return readArgs(args, tags, data)
		}
		field, rest, ok := cutField(tags[i], data)
		if !ok {
			return nil, errShort
		}
		if a, usable := readArg(tags[i], field); usable && len(args) < MaxArgs {
			args = append(args, a)
		}
		data = rest
	}
	return args, nil
}

// stepOver returns what can be trusted after a type of unknown size: the
// arguments behind the last such type, if their sizes let them be counted from
// the end, or if they take up all the data that is left.
func stepOver(tags, data string) (string, string) {
	start, size, fixed := len(tags), 0, true
	for ; sizeOf(tags[start-1]) != sizeUnknown; start-- {
		size += sizeOf(tags[start-1])
		fixed = fixed && sizeOf(tags[start-1]) != sizeVaries
	}
	if tags = tags[start:]; fixed {
		return tags, data[max(0, len(data)-size):]
	}
	rest, ok := data, true
	for i := 0; i < len(tags) && ok; i++ {
		_, rest, ok = cutField(tags[i], rest)
	}
	if ok && rest == "" {
		return tags, data
	}
	return "", ""
}

// cutField splits off the bytes of one argument of a known type.
func cutField(tag byte, data string) (field, rest string, ok bool) {
	size := uint64(max(0, sizeOf(tag)))
	switch tag {
	case 's', 'S':
		return cutString(data)
	case 'b':
		size = 4 + (bigEndian(data[:min(4, len(data))])+3)&^3
	}
	if size > uint64(len(data)) {
		return "", "", false
	}
	return data[:size], data[size:], true
}

func readArg(tag byte, field string) (a Arg, usable bool) {
	a.Type = tag
	switch tag {
	case 'i':
		a.Number = float64(int32(bigEndian(field)))
	case 'h':
		a.Number = float64(int64(bigEndian(field)))
	case 'f':
		a.Number = widen(math.Float32frombits(uint32(bigEndian(field))))
	case 'd':
		a.Number = math.Float64frombits(bigEndian(field))
	case 'T', 'I':
		a.Number = 1
	case 'F':
	case 's', 'S':
		a.Text = field[:min(len(field), MaxText)]
	case 'c':
		a.Text = field[3:]
	default:
		return a, false
	}
	return a, true
}

func widen(v float32) float64 {
	var digits [24]byte
	wide, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], float64(v), 'e', -1, 32)), 64)
	return wide
}

// cutString splits off a padded string. Padding may be missing at the very end.
func cutString(data string) (s, rest string, ok bool) {
	n := strings.IndexByte(data, 0)
	if n < 0 {
		return "", "", false
	}
	return data[:n], data[min(n&^3+4, len(data)):], true
}

func bigEndian(bytes string) (v uint64) {
	for i := range len(bytes) {
		v = v<<8 | uint64(bytes[i])
	}
	return v
}
