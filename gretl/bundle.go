package gretl

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/tgdb/tgdb/source"
)

// A bundle is stored as a JSON array of files, the main script first.
type bundle []bundledFile

type bundledFile struct {
	Name     string            `json:"name"`
	Text     string            `json:"text"`
	Executes map[string]string `json:"executes,omitempty"` // from the name in the statement to a Name

	LinesBefore int `json:"lines_before,omitempty"`
}

// Bundle returns the script and all that it executes as one document, for ParseBundle.
func (s *Script) Bundle() []byte {
	var files bundle
	for _, script := range s.all() {
		file := bundledFile{script.text.Name, script.text.Content, map[string]string{}, script.text.LinesBefore}
		for name, executed := range script.executes {
			file.Executes[name] = executed.text.Name
		}
		files = append(files, file)
	}
	data, _ := json.Marshal(files) // strings always encode
	return data
}

// ParseBundle parses what Bundle returned. It opens no file.
func ParseBundle(data []byte) (*Script, error) {
	var files bundle
	if err := json.Unmarshal(data, &files); err != nil {
		return nil, fmt.Errorf("not a bundle of scripts: %w", err)
	}
	if len(files) == 0 {
		return nil, errors.New("the bundle holds no script")
	}
	byName := make(bundleLoader, len(files))
	for _, file := range files {
		byName[file.Name] = file
	}
	return Parse(files[0].text(), byName)
}

func (f bundledFile) text() *source.Text {
	return &source.Text{Name: f.Name, Content: f.Text, LinesBefore: f.LinesBefore}
}

type bundleLoader map[string]bundledFile

func (b bundleLoader) Load(caller, name string) (*source.Text, error) {
	target, known := b[caller].Executes[name]
	if file, ok := b[target]; known && ok {
		return file.text(), nil
	}
	return nil, errors.New("it is not among the scripts given")
}
