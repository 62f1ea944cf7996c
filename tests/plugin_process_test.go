package tests

import (
	"debug/elf"
	"debug/macho"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vibfx/vibfx/internal/plugin"
	"github.com/vibfx/vibfx/internal/synth"
)

func TestPluginNeverSleeps(t *testing.T) {
	sound := synth.Demo().Render(pluginRate, synth.DemoSeconds)
	eachFormat(t, "linux windows", "lv2 vst3 clap", func(h hosted) {
		for _, k := range []int{0, 3} {
			r := h.run(widened(sound, plugin.Kinds[k].Channels), "create %d; activate 48000; stress", k)
			// The system may cause a page fault of its own accord, so those are only shown.
			if h.Logf("%s: %s, page faults %s", plugin.Kinds[k].Name, r.answers[0], r.answers[1]); r.answers[0] != "blocks 100000, sleeps 0, engine running" {
				h.Fail()
			}
		}
	})
}

// The host also checks, on every run, that the library unloads.
func TestPluginLeavesTheProcessAlone(t *testing.T) {
	eachFormat(t, "linux", "lv2 vst3 clap", func(h hosted) {
		h.run(heldVoice(1), "create 0; activate 48000; play out; compare-process; fork").want("threads 1, signals and limits kept", "child 0")
	})
}

func TestPluginRuns64AtOnce(t *testing.T) {
	eachFormat(t, "linux", "lv2 vst3 clap", func(h hosted) {
		for _, k := range []int{0, 3} {
			r := h.run(widened(heldVoice(2), plugin.Kinds[k].Channels), "create %d; activate 48000; crowd", k)
			if h.Logf("%s: %s kB each, and %s left", plugin.Kinds[k].Name, r.answers[0], r.answers[1]); r.number(0) > 19500 || r.number(1) > 100 {
				h.Fail()
			}
		}
	})
}

var entryPoints = map[string]string{
	"linux lv2": "lv2_descriptor", "windows lv2": "lv2_descriptor", "darwin lv2": "lv2_descriptor",
	"linux clap": "clap_entry", "windows clap": "clap_entry", "darwin clap": "clap_entry",
	"linux vst3": "GetPluginFactory ModuleEntry ModuleExit", "windows vst3": "ExitDll GetPluginFactory InitDll",
	"darwin vst3": "GetPluginFactory bundleEntry bundleExit",
}

func wantEntryPoints(t *testing.T, key string, exported []string) {
	t.Helper()
	if slices.Sort(exported); strings.Join(exported, " ") != entryPoints[key] {
		t.Errorf("%s exports %q, want %s", key, exported, entryPoints[key])
	}
}

// Of what a plugin may import, only the four that the host counts can lock or call the system.
var harmless = regexp.MustCompile(`^(calloc|free|mmap|munmap|_setjmp|_longjmp|__longjmp_chk|__stack_chk_fail|` +
	`(__)?mem\w+|strcmp|strlen|(floor|ceil|trunc|rint)f?|__cxa_finalize|__gmon_start__|_ITM_\w+)$`)

func TestPluginSymbolsOnLinux(t *testing.T) {
	eachFormat(t, "linux", "lv2 vst3 clap", func(h hosted) {
		file, err := elf.Open(h.library)
		if err != nil {
			h.Fatal(err)
		}
		defer file.Close()
		symbols, _ := file.DynamicSymbols()
		var exported []string
		for _, s := range symbols {
			if s.Section != elf.SHN_UNDEF {
				exported = append(exported, s.Name)
			} else if !harmless.MatchString(s.Name) {
				h.Errorf("it imports %s", s.Name)
			}
		}
		wantEntryPoints(h.T, "linux "+h.format, exported)
	})
}

func TestPluginSymbolsOnWindows(t *testing.T) {
	eachFormat(t, "windows", "lv2 vst3 clap", func(h hosted) {
		dump := runTool(h.T, "x86_64-w64-mingw32-objdump", "-p", h.library)
		_, names, _ := strings.Cut(dump, "[Ordinal/Name Pointer] Table")
		names, _, _ = strings.Cut(names, "\n\n")
		wantEntryPoints(h.T, "windows "+h.format, regexp.MustCompile(`(?m)[A-Za-z]\w+$`).FindAllString(names, -1))
		if got := regexp.MustCompile(`DLL Name: \S+`).FindAllString(dump, -1); !slices.Equal(got, []string{"DLL Name: KERNEL32.dll", "DLL Name: msvcrt.dll"}) {
			h.Errorf("it needs %q", got)
		}
	})
}

// Nothing here can run these, so this is their only test.
func TestPluginBundlesForMacOS(t *testing.T) {
	folder := pluginsFor(t, "darwin")
	for format, path := range map[string]string{"lv2": "vibfx.dylib", "vst3": "Contents/MacOS/vibfx", "clap": "Contents/MacOS/vibfx"} {
		bundle := filepath.Join(folder, "vibfx."+format)
		description, want := "Contents/Info.plist", "<key>CFBundleExecutable</key><string>vibfx</string>"
		if format == "lv2" {
			description, want = "manifest.ttl", "<vibfx.dylib>"
		}
		if !strings.Contains(string(bytesIn(t, filepath.Join(bundle, description))), want) {
			t.Errorf("%s of %s lacks %s", description, bundle, want)
		}
		file, err := macho.OpenFat(filepath.Join(bundle, path))
		if err != nil {
			t.Fatal(err)
		}
		if len(file.Arches) != 2 || file.Arches[0].Cpu != macho.CpuAmd64 || file.Arches[1].Cpu != macho.CpuArm64 {
			t.Errorf("%s is not for both processors", bundle)
		}
		for _, arch := range file.Arches {
			var exported []string
			for _, s := range arch.Symtab.Syms {
				const definedAndExternal = 0x0f
				if s.Type == definedAndExternal {
					exported = append(exported, s.Name[1:])
				}
			}
			wantEntryPoints(t, "darwin "+format, exported)
			if needs, _ := arch.ImportedLibraries(); arch.Type != macho.TypeBundle || !slices.Equal(needs, []string{"/usr/lib/libSystem.B.dylib"}) {
				t.Errorf("%s is of type %v, and needs %q", bundle, arch.Type, needs)
			}
		}
		file.Close()
	}
}
