package control_test

import (
	"fmt"
	"log"

	"github.com/vibfx/vibfx/control"
	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/presets"
)

func ExampleListen() {
	processor, err := effect.New(effect.Config{SampleRate: 48000, Channels: 1})
	if err != nil {
		log.Fatal(err)
	}
	console := control.NewConsole(nil, presets.Builtin())
	console.Attach(processor)

	server, err := control.Listen(console, control.ServerConfig{Addr: "127.0.0.1:0"})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()

	// The program's own controls share the console with OSC.
	console.Set(effect.Rate, 99)
	fmt.Println(processor.Get(effect.Rate))
	// Output: 12
}
