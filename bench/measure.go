package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// A job is a process to time, from its start to its exit.
type job struct {
	command []string
	reset   func() error // runs before it, untimed
	discard bool         // its output is large and of no interest
}

// A sample is what the runs of a job took.
type sample struct {
	time   time.Duration // the median
	memory int64         // the highest peak of resident bytes
	output string        // of the last run
}

func (s sample) over(base sample) float64 { return float64(s.time) / float64(base.time) }

// measure runs the jobs in turn, so that a busy moment of the machine hits all of them alike.
func measure(runs int, jobs ...job) ([]sample, error) {
	samples, times := make([]sample, len(jobs)), make([][]time.Duration, len(jobs))
	for range runs {
		for i, j := range jobs {
			once, err := j.run()
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], once.time)
			slices.Sort(times[i])
			samples[i] = sample{times[i][len(times[i])/2], max(samples[i].memory, once.memory), once.output}
		}
	}
	return samples, nil
}

func (j job) run() (sample, error) {
	if j.reset != nil {
		if err := j.reset(); err != nil {
			return sample{}, err
		}
	}
	var stdout, stderr bytes.Buffer
	process := exec.Command(j.command[0], j.command[1:]...)
	if process.Stderr = &stderr; !j.discard {
		process.Stdout = &stdout
	}
	start := time.Now()
	if err := process.Run(); err != nil {
		return sample{}, fmt.Errorf("%s: %w\n%s", strings.Join(j.command, " "), err, &stderr)
	}
	return sample{time.Since(start), peakMemory(process.ProcessState), stdout.String()}, nil
}

func output(command ...string) (string, error) {
	s, err := job{command: command}.run()
	return s.output, err
}

// copyFile also syncs, so that a timed commit does not pay for writing the copy.
func copyFile(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	out, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in)
	return errors.Join(err, out.Sync(), out.Close())
}

func remove(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func fileSize(path string) (int64, error) {
	info, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	return info.Size(), nil
}
