package edits

import (
	"fmt"
	"path/filepath"
	"slices"
)

// Follows reports whether any note needs the lead.
func (f File) Follows() bool {
	return slices.ContainsFunc(f.Notes, func(n Note) bool { return n.Vibrato == Follow })
}

// LeadPath returns where the lead lies, for a file that was read from path.
func (f File) LeadPath(path string) string {
	lead := filepath.FromSlash(f.Lead)
	if filepath.IsAbs(lead) {
		return lead
	}
	return filepath.Join(folderOf(path), lead)
}

// SetLead names a lead, for a file that is kept at path, in such a way that the two can be moved together.
func (f *File) SetLead(lead, path string) {
	lead = filepath.Join(folderOf(lead), filepath.Base(lead))
	if near, err := filepath.Rel(folderOf(path), lead); err == nil {
		lead = near
	}
	f.Lead = filepath.ToSlash(lead)
}

// folderOf returns a file's folder as an absolute path without links, from which ".." is safe, or as near to that as it can.
func folderOf(path string) string {
	dir := filepath.Dir(path)
	if abs, err := filepath.Abs(dir); err == nil {
		dir = abs
	}
	if plain, err := filepath.EvalSymlinks(dir); err == nil {
		dir = plain
	}
	return dir
}

// MissingLead words the failure to read the lead that the file at path names.
func MissingLead(path string, err error) error {
	return fmt.Errorf("%s: cannot read the lead that its notes follow (%w): give its place with --follow", path, err)
}
