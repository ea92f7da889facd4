package load

import (
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/source"
)

// machine is the machine's files. Unlike os.DirFS, it takes any path.
type machine struct{}

func (machine) Open(name string) (fs.File, error)     { return os.Open(name) }
func (machine) Stat(name string) (fs.FileInfo, error) { return os.Stat(name) }

// resolve returns where to look for a path, and the path in a canonical form.
func (j *Job) resolve(name string) (fs.FS, string) {
	if j.settings.FS != nil {
		return j.settings.FS, path.Clean(filepath.ToSlash(name))
	}
	if absolute, err := filepath.Abs(name); err == nil {
		name = absolute
	}
	return machine{}, name
}

// withoutPath strips an error of the file's name, which its place already gives.
func withoutPath(err error) error {
	if named, ok := errors.AsType[*fs.PathError](err); ok {
		return named.Err
	}
	return err
}

func unreadable(name string, err error) error {
	return &source.Error{File: name, Message: withoutPath(err).Error(), Err: err}
}

// Open returns the file at a path: the same *File for the same file.
func (j *Job) Open(name string) (*File, error) {
	files, key := j.resolve(name)
	if i := slices.IndexFunc(j.files, func(f *File) bool { return f.key == key }); i >= 0 {
		return j.files[i], nil
	}
	info, err := fs.Stat(files, key)
	if err != nil {
		return nil, unreadable(name, err)
	}
	if info.IsDir() {
		return nil, unreadable(name, errors.New("this is a folder, not a file"))
	}
	open := func() (io.ReadCloser, error) { return files.Open(key) }
	if !info.Mode().IsRegular() {
		return j.spool(name, open)
	}
	f := &File{Name: name, job: j, key: key, size: info.Size(), open: open}
	j.files = append(j.files, f)
	return f, nil
}

// Linked returns the local file that a URI in another file names, or nil.
func (j *Job) Linked(from *File, uri string) *File {
	if plain, err := url.PathUnescape(uri); err == nil {
		uri = plain
	}
	name := strings.ReplaceAll(uri, `\`, "/")
	if local, ok := strings.CutPrefix(name, "file:"); ok {
		name = strings.TrimPrefix(local, "//")
	} else if scheme, _, ok := strings.Cut(name, ":"); ok && !strings.Contains(scheme, "/") {
		return nil
	}
	return j.beside(from, name)
}

// beside returns the file that a slash-separated path in another file names,
// or nil. A stream's paths lead only to the files that were given with it.
func (j *Job) beside(from *File, relative string) *File {
	name := filepath.FromSlash(relative)
	if strings.HasPrefix(filepath.ToSlash(name), "//") {
		return nil // On Windows it would name another host.
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(filepath.Dir(from.Name), name)
	}
	if from.key != "" {
		files, key := j.resolve(name)
		if info, err := fs.Stat(files, key); err == nil && info.Mode().IsRegular() {
			f, _ := j.Open(name)
			return f
		}
	}
	var namesake *File
	for _, f := range slices.Concat(j.Inputs, j.Schemas) {
		if filepath.Clean(f.Name) == name {
			return f
		}
		if namesake == nil && (f.key == "" || from.key == "") && filepath.Base(f.Name) == filepath.Base(name) {
			namesake = f
		}
	}
	return namesake
}

// Neighbours returns the files in another file's folder that have an extension,
// sorted by name. A stream has none.
func (j *Job) Neighbours(from *File, extension string) []*File {
	if from.key == "" {
		return nil
	}
	entries, _ := fs.ReadDir(j.resolve(filepath.Dir(from.Name)))
	var found []*File
	for _, entry := range entries {
		if strings.EqualFold(filepath.Ext(strings.TrimSuffix(entry.Name(), ".gz")), extension) {
			if f := j.beside(from, entry.Name()); f != nil {
				found = append(found, f)
			}
		}
	}
	return found
}
