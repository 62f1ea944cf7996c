package main

import (
	"cmp"
	"debug/macho"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"

	"github.com/vibfx/vibfx/internal/plugin"
)

const propertyList = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
	<key>CFBundleExecutable</key><string>vibfx</string>
	<key>CFBundleIdentifier</key><string>com.github.vibfx.%[1]s</string>
	<key>CFBundleInfoDictionaryVersion</key><string>6.0</string>
	<key>CFBundleName</key><string>vibfx</string>
	<key>CFBundlePackageType</key><string>BNDL</string>
	<key>CFBundleShortVersionString</key><string>%[2]s</string>
	<key>CFBundleSignature</key><string>????</string>
	<key>CFBundleVersion</key><string>%[2]s</string>
</dict>
</plist>
`

// bundle writes the libraries into the output folder, with the files that describe them.
func (b *build) bundle(libraries map[string][][]byte) error {
	turtle, err := plugin.TurtleFor(b.release, filepath.Base(b.system.lv2))
	if err != nil {
		return err
	}
	files := map[string][]byte{}
	for name, text := range turtle {
		files["vibfx.lv2/"+name] = text
	}
	places := map[string]string{"lv2": b.system.lv2, "vst3": b.system.vst3, "clap": b.system.clap}
	for format, place := range places {
		if !b.system.apple {
			files[place] = libraries[format][0]
			continue
		}
		if files[place] = universal(libraries[format]); format != "lv2" {
			files["vibfx."+format+"/Contents/Info.plist"] = fmt.Appendf(nil, propertyList, format, b.release)
			files["vibfx."+format+"/Contents/PkgInfo"] = []byte("BNDL????")
		}
	}
	failure := writeFiles(b.out, files)
	for _, place := range places {
		failure = cmp.Or(failure, os.Chmod(filepath.Join(b.out, place), 0o755))
	}
	return failure
}

// universal joins Mach-O files for different processors into one, as lipo does.
func universal(parts [][]byte) []byte {
	const pageBits = 14
	words := []uint32{macho.MagicFat, uint32(len(parts))}
	file := make([]byte, 1<<pageBits)
	for _, part := range parts {
		file = append(file, make([]byte, -len(file)&(1<<pageBits-1))...)
		processor, subtype := binary.LittleEndian.Uint32(part[4:]), binary.LittleEndian.Uint32(part[8:])
		words = append(words, processor, subtype, uint32(len(file)), uint32(len(part)), pageBits)
		file = append(file, part...)
	}
	for i, word := range words {
		binary.BigEndian.PutUint32(file[4*i:], word)
	}
	return file
}
