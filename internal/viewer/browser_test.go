package viewer

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"

	"github.com/ehnet/ehnet/internal/testenv"
)

// A browser is a Chromium at laptop size, in which any complaint on the console fails the test.
type browser struct {
	testing.TB
	ctx context.Context
}

func newBrowser(t testing.TB) *browser {
	if testing.Short() {
		t.Skip("starts Chromium")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Tool(t, "chromium")), chromedp.WindowSize(1366, 900))
	if os.Getuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it refuses to start as root otherwise
	}
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	ctx, stopAllocator := chromedp.NewExecAllocator(ctx, options...)
	ctx, stopBrowser := chromedp.NewContext(ctx)
	b := &browser{t, ctx}
	b.do(chromedp.Navigate("about:blank"), chromedp.EmulateViewport(1366, 768))
	messages, heard := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range messages {
			// The browser logs each answer of 400, which is how the server refuses a setting.
			if err == nil && (message.Source != "network" || !strings.Contains(message.Text, "status of 400")) {
				t.Errorf("console: %s", message)
			}
		}
	}()
	t.Cleanup(func() {
		stopBrowser()
		stopAllocator()
		stop()
		<-heard
	})
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	require.NoError(b, chromedp.Do(b.ctx, steps...))
}

func evaluate[T any](b *browser, format string, args ...any) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](fmt.Sprintf(format, args...), chromedp.EvalAwaitPromise))
	require.NoError(b, err)
	return value
}

// await waits for a condition, and for the page to have drawn. chromedp.Poll
// will not do: just after a navigation it may still address the page before.
func (b *browser) await(format string, args ...any) {
	b.Helper()
	condition := fmt.Sprintf(format, args...)
	for began := time.Now(); !evaluate[bool](b, `Boolean(document.body?.ariaBusy === "false" && (%s))`, condition); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			b.Fatalf("waited in vain for %s\n%s", condition, evaluate[string](b, `location.hash + "\n" + document.body.innerText.slice(0, 1500)`))
		}
	}
}

func (b *browser) open(address string) {
	b.Helper()
	b.do(chromedp.Navigate("about:blank"), chromedp.Navigate(address))
	b.await("true")
}

func (b *browser) shows(selector, text string) {
	b.Helper()
	b.await(`document.querySelector(%q)?.checkVisibility() && document.querySelector(%[1]q).innerText.includes(%q)`, selector, text)
}

func (b *browser) texts(selector string) []string {
	b.Helper()
	return evaluate[[]string](b, `[...document.querySelectorAll(%q)].map((e) => e.textContent)`, selector)
}

// at returns where a point of an element is on the screen. x and y are expressions of its box.
func (b *browser) at(selector, x, y string) (float64, float64) {
	b.Helper()
	point := evaluate[[2]float64](b, `(() => { const e = document.querySelector(%q); e.scrollIntoView({block: "center"});
		const {left, top, width, height} = e.getBoundingClientRect(); return [left + %s, top + %s] })()`, selector, x, y)
	return point[0], point[1]
}

func (b *browser) click(selector string) {
	b.Helper()
	b.do(chromedp.MouseClickXY(b.at(selector, "width / 2", "height / 2")))
	b.await("true")
}

func (b *browser) hover(x, y float64) {
	b.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y))
}
