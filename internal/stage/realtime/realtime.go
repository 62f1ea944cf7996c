// Package realtime asks the system to put the process's sound before other work:
// real-time priority for the audio thread, and memory that is never paged out.
//
// The audio callback is Go code, and Go's scheduler now and then parks it until
// another of the process's threads has run. If that thread has ordinary priority,
// the sound waits behind any busy program: a priority inversion. So the other
// threads are raised too, to just above ordinary programs.
package realtime

import "strings"

// refusal says in one line what the system would not give, or is empty.
func refusal(priority, memory error, advice string) string {
	var missing []string
	if priority != nil {
		missing = append(missing, "real-time priority")
	}
	if memory != nil {
		missing = append(missing, "locked memory")
	}
	if missing == nil {
		return ""
	}
	return "No " + strings.Join(missing, " or ") + ", so a busy computer may cause drop-outs" + advice + "."
}
