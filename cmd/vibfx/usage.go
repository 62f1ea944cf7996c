package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/vibfx/vibfx/effect"
	"github.com/vibfx/vibfx/internal/format/userfile"
)

// explainMistakes rewords what the flag library says of a wrong command line,
// for c and every command under it.
func explainMistakes(c *cobra.Command) {
	c.SetFlagErrorFunc(explainFlag)
	if check := c.Args; check != nil {
		c.Args = func(c *cobra.Command, args []string) error { return explainArgs(c, args, check(c, args)) }
	}
	for _, sub := range c.Commands() {
		explainMistakes(sub)
	}
}

func explainArgs(c *cobra.Command, args []string, err error) error {
	if _, worded := errors.AsType[usageError](err); worded || err == nil {
		return err
	}
	if !c.HasSubCommands() {
		return fmt.Errorf("got %s, but the usage is: %s", userfile.Counted(len(args), "argument"), c.UseLine())
	}
	return unknownCommand(c, args[0])
}

func unknownCommand(c *cobra.Command, name string) error {
	var names []string
	for _, sub := range c.Commands() {
		names = append(names, sub.Name())
	}
	return userfile.Unknown("command", name, names)
}

// checkHelpTopics makes "help" with an unknown command as wrong as the command itself.
func checkHelpTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Args = func(_ *cobra.Command, args []string) error {
			topic, rest, err := root.Find(args)
			if err == nil && len(rest) > 0 && topic.HasSubCommands() {
				return unknownCommand(topic, rest[0])
			}
			return err
		}
	}
}

func explainFlag(c *cobra.Command, err error) error {
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		typed, word := "--"+unknown.GetSpecifiedName(), unknown.GetSpecifiedName()
		if letters := unknown.GetSpecifiedShortnames(); letters != "" { // "-rate"
			word, _, _ = strings.Cut(letters, "=")
			typed = "-" + word
		}
		var names []string
		c.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if name, near := userfile.Nearest(word, names); near && len(word) > 2 {
			return fmt.Errorf("unknown flag %s; did you mean --%s?", typed, name)
		}
		return fmt.Errorf("unknown flag %s", typed)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag := invalid.GetFlag()
		if _, ok := errors.AsType[*strconv.NumError](err); !ok {
			return fmt.Errorf("--%s: %w", flag.Name, invalid.Unwrap())
		}
		kinds := map[string]string{"int": "a whole number", "uint64": "a whole number, 0 or more", "bool": "no value"}
		return fmt.Errorf("--%s takes %s, not %q", flag.Name, cmp.Or(kinds[flag.Value.Type()], "a number"), invalid.GetValue())
	}
	return err
}

// joinBypass lets "--bypass off" mean what it says. The flag may stand alone, so
// the library would turn it on, and take the "off" for a file.
func joinBypass(args []string) []string {
	args = slices.Clone(args)
	for i := 0; i+1 < len(args) && args[i] != "--"; i++ {
		if _, err := effect.Bypass.Parse(args[i+1]); args[i] == "--"+effect.Bypass.String() && err == nil {
			args = slices.Replace(args, i, i+2, args[i]+"="+args[i+1])
		}
	}
	return args
}

// addForceFlag gives cmd the flag without which it replaces no file.
func addForceFlag(cmd *cobra.Command, force *bool, what string) {
	cmd.Flags().BoolVarP(force, "force", "f", false, "replace an existing "+what)
}
