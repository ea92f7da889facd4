package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"log"
	"net"
	"os"
	"os/signal"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/remote"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server"
)

func serveCommand() *command {
	return &command{
		name: "serve", operands: "STORE", min: 1, max: 1,
		summary: "Share a store over HTTP, with a graph explorer for the browser",
		details: `Clients need the token: $TGDB_TOKEN, or else a random one that is printed at the start.
Ctrl-C or SIGTERM stops the server; work that does not finish in time is rolled back.`,
		examples: []string{
			"tgdb serve firm.tgdb",
			"tgdb serve firm.tgdb --read-only --timeout 10s --max-memory 100MB",
			"tgdb serve firm.tgdb --listen :7474 --tls-cert cert.pem --tls-key key.pem",
		},
		ownSignals: true,
		setup: func(flags *pflag.FlagSet) action {
			s := &serve{grace: 3 * time.Second}
			s.declare(flags)
			return s.run
		},
	}
}

type serve struct {
	config            server.Config
	address           string
	certFile, keyFile string
	grace             time.Duration
	logRequests       bool
}

func (s *serve) declare(flags *pflag.FlagSet) {
	flags.StringVar(&s.address, "listen", "127.0.0.1:7474", "listen on this `HOST:PORT`; port 0 picks a free one")
	flags.StringArrayVar(&s.config.Hosts, "allow-host", nil, "also answer to this host `NAME`; may be repeated")
	flags.BoolVar(&s.config.ReadOnly, "read-only", false, "refuse every write, and share the file with other readers")
	flags.StringVar(&s.certFile, "tls-cert", "", "serve HTTPS with the certificate chain in this PEM `FILE`")
	flags.StringVar(&s.keyFile, "tls-key", "", "the PEM `FILE` with the certificate's key")
	flags.BoolVar(&s.logRequests, "log-requests", false, "print a line for each request")

	limits, usual := &s.config.Limits, server.DefaultLimits()
	limit := func(name string, value pflag.Value, usage string, usual any) {
		flags.Var(value, name, fmt.Sprintf("%s (default %v)", usage, usual))
	}
	limit("timeout", parsed(&limits.Time, parseTimeLimit), "end a request after `DURATION`", usual.Time)
	limit("idle-timeout", parsed(&limits.Idle, parseTimeLimit), "roll back a shell's transaction that is idle for `DURATION`", usual.Idle)
	limit("grace", parsed(&s.grace, parseDuration), "when stopping, give running requests this `DURATION`", s.grace)
	limit("max-body", parsed(&limits.Body, parseSize), "refuse a request larger than `SIZE`", render.Size(usual.Body))
	limit("max-import", parsed(&limits.Import, parseSize), "refuse an import larger than `SIZE`", render.Size(usual.Import))
	limit("max-memory", parsed(&limits.Memory, parseSize), "fail a query that would hold more than `SIZE`", render.Size(usual.Memory))
	limit("max-concurrent", parsed(&limits.Concurrent, parseCount), "run `N` reads at once", usual.Concurrent)
	limit("max-queue", parsed(&limits.Queue, parseCount), "let `N` further reads wait, and as many writes", usual.Queue)
	limit("max-sessions", parsed(&limits.Sessions, parseCount), "serve `N` shells at once", usual.Sessions)
}

func parseTimeLimit(text string) (time.Duration, error) {
	d, err := parseDuration(text)
	if err == nil && d == 0 {
		err = errors.New("want a duration above zero")
	}
	return d, err
}

func parseCount(text string) (int, error) {
	const most = 1_000_000
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 || n > most {
		return 0, fmt.Errorf("want a number from 1 to %d", most)
	}
	return n, nil
}

func (s *serve) run(ctx context.Context, c *call) error {
	if err := s.configure(c); err != nil {
		return err
	}
	drain, abort, release := s.watchSignals(ctx)
	defer release()
	return c.withDB(drain, s.config.ReadOnly, func(db *tgdb.DB) error {
		listener, err := net.Listen("tcp", s.address)
		if err != nil {
			return render.WithHint(err, "--listen HOST:PORT picks another address")
		}
		outliveClosedPipes()
		s.announce(c, listener.Addr().(*net.TCPAddr))
		return server.New(db, s.config).Serve(drain, abort, listener)
	})
}

// configure completes the configuration from the flags and the environment.
func (s *serve) configure(c *call) error {
	host, _, err := net.SplitHostPort(s.address)
	if err != nil {
		return usageError("--listen %q is not of the form HOST:PORT", s.address)
	}
	if host != "" && net.ParseIP(host) == nil {
		s.config.Hosts = append(s.config.Hosts, host)
	}
	if (s.certFile == "") != (s.keyFile == "") {
		return usageError("--tls-cert and --tls-key need each other")
	}
	if s.certFile != "" {
		certificate, err := tls.LoadX509KeyPair(s.certFile, s.keyFile)
		if err != nil {
			return fmt.Errorf("--tls-cert %s with --tls-key %s: %w", s.certFile, s.keyFile, err)
		}
		s.config.Certificate = &certificate
	}
	s.config.Token = cmp.Or(givenToken(), rand.Text())
	if err := remote.CheckToken(s.config.Token); err != nil {
		return usageError("$%s: %v", remote.TokenVariable, err)
	}
	s.config.ShareMemory(availableMemory())
	c.maxMemory = s.config.Memory // for the store's verifiers

	logger := log.New(c.stderr, "", log.LstdFlags)
	s.config.Warn = func(line string) { logger.Print("warning: ", render.Safe(line)) }
	if s.logRequests {
		s.config.Trace = func(line string) { logger.Print(render.Safe(line)) }
	}
	return nil
}

func givenToken() string { return strings.TrimSpace(os.Getenv(remote.TokenVariable)) }

// watchSignals returns the two contexts of [server.Server.Serve]: drain ends at
// the first signal, and abort when the grace has passed or another signal comes.
func (s *serve) watchSignals(ctx context.Context) (drain, abort context.Context, release func()) {
	abort, stopWork := context.WithCancel(ctx)
	drain, stopListening := context.WithCancel(abort)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer stopWork()
		select {
		case <-signals:
		case <-abort.Done():
		}
		stopListening()
		select {
		case <-signals:
		case <-time.After(s.grace):
		case <-abort.Done():
		}
		signal.Stop(signals) // a further one ends the process, which the store survives as it does a crash
	}()
	return drain, abort, stopWork
}

// announce prints the address. A token that the user gave stays out of logs.
func (s *serve) announce(c *call, address *net.TCPAddr) {
	scheme, reachable := "http", *address
	if s.config.Certificate != nil {
		scheme = "https"
	} else if !address.IP.IsLoopback() {
		c.warn("other machines can connect, and without --tls-cert the token and the data travel unencrypted")
	}
	if address.IP.IsUnspecified() {
		reachable.IP = net.IPv4(127, 0, 0, 1)
	}
	url := scheme + "://" + reachable.String()
	fmt.Fprintf(c.stdout, "Serving %s at %s\n", render.Safe(c.args[0]), url)
	if givenToken() == "" {
		fmt.Fprintf(c.stdout, "Token: %s\nExplorer: %s/#token=%[1]s\n", s.config.Token, url)
	} else {
		fmt.Fprintf(c.stdout, "Explorer: %s/ (it asks for the token in $%s)\n", url, remote.TokenVariable)
	}
}
