package remote

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"syscall"
	"time"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// An exchange is one request, and where the parts of its answer go. Any of
// those may be nil.
type exchange struct {
	method, path string
	params       url.Values
	json         any       // the request's body, or else
	body         io.Reader // with its
	contentType  string

	// commits means that the server may change the store, so that the client
	// must learn the outcome even if it is interrupted.
	commits bool

	output, log io.Writer
	warn        func(string)
	progress    func(gretl.Progress)
	session     func(*wire.Session)
	result      any
}

func (c *client) do(ctx context.Context, x exchange) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	line := newLifeline(ctx, x.commits)
	defer line.release()
	request, err := c.newRequest(line.ctx, x)
	if err != nil {
		return err
	}
	if deadline, ok := ctx.Deadline(); ok {
		params := request.URL.Query()
		params.Set("timeout", max(time.Until(deadline), time.Nanosecond).String())
		request.URL.RawQuery = params.Encode()
	}
	response, err := c.http.Do(request)
	if err == nil {
		defer response.Body.Close()
		err = c.readAnswer(response, x)
	} else {
		err = &lostError{err}
	}
	if lost, ok := errors.AsType[*lostError](err); ok {
		return c.explainLoss(ctx, lost.error, x.commits && line.sent.Load())
	}
	if errors.Is(err, context.Canceled) && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return ctx.Err() // the server saw us leave before its own clock ran out
	}
	return err
}

func (c *client) newRequest(ctx context.Context, x exchange) (*http.Request, error) {
	if x.json != nil {
		data, err := json.Marshal(x.json)
		if err != nil {
			return nil, err
		}
		x.body, x.contentType = bytes.NewReader(data), "application/json"
	}
	address := c.base.JoinPath("v1", x.path)
	address.RawQuery = x.params.Encode()
	request, err := http.NewRequestWithContext(ctx, x.method, address.String(), x.body)
	if err != nil {
		return nil, err
	}
	request.Close = x.commits // its connection may end up half closed
	request.Header.Set("Accept", wire.Events)
	request.Header.Set("Authorization", "Bearer "+c.token)
	if x.body != nil {
		request.Header.Set("Content-Type", x.contentType)
	}
	return request, nil
}

// A lostError means that no answer came, or only a part of one.
type lostError struct{ error }

func (c *client) readAnswer(response *http.Response, x exchange) error {
	events := json.NewDecoder(response.Body)
	if response.StatusCode != http.StatusOK || response.Header.Get("Content-Type") != wire.Events {
		var failure wire.Failure
		if events.Decode(&failure) != nil || failure.Error == nil || failure.Error.Code == "" {
			return &lostError{fmt.Errorf("it answers %q, and not as tgdb serve does", response.Status)}
		}
		if failure.Error.Code == wire.Unauthorized {
			failure.Error.Hint = "set " + TokenVariable + " to the server's token"
		}
		return failure.Error
	}
	for {
		var event wire.Event
		if err := events.Decode(&event); err != nil {
			return &lostError{fmt.Errorf("its answer is cut off: %w", err)}
		}
		switch {
		case event.Error != nil:
			return event.Error
		case event.Result != nil:
			_, _ = io.Copy(io.Discard, response.Body) // frees the connection for the next request
			if x.result == nil {
				return nil
			}
			return json.Unmarshal(event.Result, x.result)
		}
		if err := x.deliver(event); err != nil {
			return err
		}
	}
}

func (x exchange) deliver(event wire.Event) (err error) {
	switch {
	case event.Output != nil && x.output != nil:
		_, err = x.output.Write(event.Output)
	case event.Log != nil && x.log != nil:
		_, err = x.log.Write(event.Log)
	case event.Warning != "" && x.warn != nil:
		x.warn(event.Warning)
	case event.Progress != nil && x.progress != nil:
		x.progress(gretl.Progress(*event.Progress))
	case event.Session != nil && x.session != nil:
		x.session(event.Session)
	}
	if x.commits {
		return nil // a script's lost printout must not hide whether it committed
	}
	return err
}

// explainLoss words a failure of the connection. If the server may have
// committed, the error does not pass for an interruption, which promises that
// nothing has changed.
func (c *client) explainLoss(ctx context.Context, err error, uncertain bool) error {
	if ctx.Err() != nil && !uncertain {
		return ctx.Err()
	}
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	hint := ""
	if dial, ok := errors.AsType[*net.OpError](err); ok && dial.Op == "dial" {
		err = dial.Err
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case untrusted:
		hint = "to trust a certificate of your own, name its file in " + CAVariable
	case errors.Is(err, syscall.ECONNREFUSED):
		hint = "is tgdb serve running there?"
	case c.base.Scheme == "http" && strings.Contains(err.Error(), "400 Bad Request"):
		hint = "if it uses TLS, its URL starts with https://"
	case uncertain:
		hint = "it may or may not have committed; its log shows which"
	}
	if ctx.Err() != nil {
		err = errors.New("it does not confirm that it has stopped")
	}
	return render.WithHint(fmt.Errorf("the server at %s: %w", c.base, err), hint)
}
