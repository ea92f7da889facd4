package shell

import (
	"context"
	"fmt"
	"strconv"

	"github.com/tgdb/tgdb/internal/render"
)

func (s *shell) mode(_ context.Context, args []string) error {
	if len(args) == 0 {
		return s.show(s.Format)
	}
	format, err := render.ParseFormat(args[0])
	if err != nil {
		return misuse("%v", err)
	}
	s.Format = format
	return nil
}

func (s *shell) setMaxRows(_ context.Context, args []string) error {
	switch {
	case len(args) == 0 && s.maxRows == 0:
		return s.show("all")
	case len(args) == 0:
		return s.show(s.maxRows)
	case args[0] == "all":
		s.maxRows = 0
		return nil
	}
	n, err := strconv.Atoi(args[0])
	if err != nil || n < 1 {
		return misuse("%q is no number of rows", args[0])
	}
	s.maxRows = n
	return nil
}

func (s *shell) setTimer(_ context.Context, args []string) error { return s.toggle(&s.timer, args) }

// setExplaining sees only on and off: the splitter makes a query of all else.
func (s *shell) setExplaining(_ context.Context, args []string) error {
	return s.toggle(&s.explaining, args)
}

// toggle sets a switch or, without an operand, shows it.
func (s *shell) toggle(setting *bool, args []string) error {
	switch {
	case len(args) == 0 && *setting:
		return s.show("on")
	case len(args) == 0:
		return s.show("off")
	case args[0] != "on" && args[0] != "off":
		return misuse("expected on or off, found %q", args[0])
	}
	*setting = args[0] == "on"
	return nil
}

func (s *shell) show(setting any) error {
	_, err := fmt.Fprintln(s.Stdout, setting)
	return err
}
