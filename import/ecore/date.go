package ecore

import (
	"strconv"
	"strings"
	"time"

	"github.com/tgdb/tgdb/graph"
)

const dateLayout = "2006-01-02T15:04:05.000"

// parseDate reads a date, then as much of a time and a zone as there is. No zone means UTC.
func (t *DataType) parseDate(text string) (graph.Value, error) {
	r := dateReader{rest: strings.TrimSpace(text)}
	year, hasYear := r.number("", 1, 9)
	month, hasMonth := r.number("-", 1, 2)
	day, hasDay := r.number("-", 1, 2)
	if !hasYear || !hasMonth || !hasDay {
		return graph.Value{}, t.invalid(text)
	}
	clock := r.clock()
	offset := r.zone()
	// Like EMF, time.Date carries a field that is out of its range into the next.
	moment := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Add(clock - offset)
	if moment.Year() < 0 {
		return graph.Value{}, t.invalid(text)
	}
	v := graph.String(moment.Format(dateLayout) + "Z")
	if r.inexact || r.rest != "" {
		return v, ErrInexact
	}
	return v, nil
}

// formatDate spells the zone as +0000, since EMF would take a Z for local time.
func (t *DataType) formatDate(text string) (string, error) {
	v, err := t.parseDate(text)
	if err != nil {
		return "", t.invalid(text)
	}
	return strings.TrimSuffix(v.Text(), "Z") + "+0000", nil
}

type dateReader struct {
	rest    string
	inexact bool
}

// digits consumes one of the characters in lead, if there are any, and then a run of digits.
func (r *dateReader) digits(lead string, least, most int) (string, bool) {
	rest := r.rest
	if lead != "" {
		if rest == "" || strings.IndexByte(lead, rest[0]) < 0 {
			return "", false
		}
		rest = rest[1:]
	}
	n := min(len(rest)-len(strings.TrimLeft(rest, "0123456789")), most)
	if n < least {
		return "", false
	}
	r.rest = rest[n:]
	return rest[:n], true
}

func (r *dateReader) number(lead string, least, most int) (int, bool) {
	digits, ok := r.digits(lead, least, most)
	n, _ := strconv.Atoi(digits)
	return n, ok
}

func (r *dateReader) clock() time.Duration {
	hours, ok := r.number("T ", 1, 2)
	if !ok {
		return 0
	}
	minutes, _ := r.number(":", 1, 2)
	seconds, _ := r.number(":", 1, 2)
	fraction, _ := r.digits(".,", 1, len(r.rest))
	fraction += "000"
	r.inexact = strings.Trim(fraction[3:], "0") != ""
	milliseconds, _ := strconv.Atoi(fraction[:3])
	return time.Duration(((hours*60+minutes)*60+seconds)*1000+milliseconds) * time.Millisecond
}

func (r *dateReader) zone() time.Duration {
	r.rest = strings.TrimSpace(r.rest)
	for _, utc := range []string{"Z", "UTC", "GMT"} {
		r.rest = strings.TrimPrefix(r.rest, utc)
	}
	west := strings.HasPrefix(r.rest, "-")
	hours, ok := r.number("+-", 1, 2)
	if !ok {
		return 0
	}
	r.rest = strings.TrimPrefix(r.rest, ":")
	minutes, _ := r.number("", 2, 2)
	offset := time.Duration(hours*60+minutes) * time.Minute
	if west {
		return -offset
	}
	return offset
}
