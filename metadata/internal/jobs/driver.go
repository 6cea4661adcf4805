package jobs

import (
	"context"
	"database/sql"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"

	"tapian/metadata/internal/database"
)

// signal wakes one waiter. Signals that nobody has received yet count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) send() {
	select {
	case s <- struct{}{}:
	default:
	}
}

// promptDriver is River's driver for a worker. It takes a job as soon as there is one and a slot for it.
// River alone has a fixed number of slots, and on SQLite looks for new jobs only every 50 milliseconds.
type promptDriver struct {
	riverdriver.Driver[*sql.Tx]
	db    *database.DB
	slots *slots
	// enqueued is signalled when this process adds a job.
	enqueued signal
	// running ends when the worker is told to stop.
	running context.Context
}

func (d promptDriver) GetExecutor() riverdriver.Executor {
	return slotExecutor{Executor: d.Driver.GetExecutor(), driver: d}
}

func (d promptDriver) GetListener(params *riverdriver.GetListenenerParams) riverdriver.Listener {
	listener := d.Driver.GetListener(params)
	if d.db.Pooled() {
		listener = silentListener{Listener: listener}
	}
	return signalListener{Listener: listener, driver: d}
}

// silentListener never connects. Behind a pooler, LISTEN would stay on a session that then serves other clients.
// The jobs that other processes add are found by River's look each second.
type silentListener struct{ riverdriver.Listener }

func (silentListener) Connect(context.Context) error          { return nil }
func (silentListener) Close(context.Context) error            { return nil }
func (silentListener) Ping(context.Context) error             { return nil }
func (silentListener) Listen(context.Context, string) error   { return nil }
func (silentListener) Unlisten(context.Context, string) error { return nil }

func (silentListener) WaitForNotification(ctx context.Context) (*riverdriver.Notification, error) {
	<-ctx.Done()
	return nil, ctx.Err()
}

// slotExecutor takes no more jobs than can begin.
type slotExecutor struct {
	riverdriver.Executor
	driver promptDriver
}

func (e slotExecutor) JobGetAvailable(
	ctx context.Context, params *riverdriver.JobGetAvailableParams,
) (*riverdriver.JobGetAvailableResult, error) {
	slots := e.driver.slots
	params.MaxToLock = min(params.MaxToLock, slots.wanted())
	if params.MaxToLock <= 0 {
		return &riverdriver.JobGetAvailableResult{}, nil
	}

	// A job is signalled before it is committed, so its writer's turn must end first.
	// Waiting here also spares SQLite from sleeping between tries at its lock.
	endTurn, err := e.driver.db.TakeTurn(e.driver.running)
	if err != nil {
		return &riverdriver.JobGetAvailableResult{}, nil // The worker is stopping.
	}
	defer endTurn()
	result, err := e.Executor.JobGetAvailable(ctx, params)
	if err != nil {
		return nil, err
	}
	for _, job := range result.Jobs {
		// River fails any other job by itself, and so no worker would end its claim.
		if job.Kind == (imageJob{}).Kind() && result.DecodeErrors[job.ID] == nil {
			slots.claimed.Add(1)
		}
	}
	return result, nil
}

// signalListener adds this process's signals to the database's notifications.
type signalListener struct {
	riverdriver.Listener
	driver promptDriver
}

// lookForJobs is the notification by which River tells its own workers of a new job.
var lookForJobs = riverdriver.Notification{Topic: "river_insert", Payload: `{"queue":"` + river.QueueDefault + `"}`}

func (l signalListener) WaitForNotification(ctx context.Context) (*riverdriver.Notification, error) {
	waiting, stopWaiting := context.WithCancel(ctx)
	wasSignalled := make(chan bool, 1)
	go func() {
		defer stopWaiting()
		select {
		case <-l.driver.enqueued:
			wasSignalled <- true
		case <-l.driver.slots.freed:
			wasSignalled <- true
		case <-waiting.Done():
			wasSignalled <- false
		}
	}()
	notification, err := l.Listener.WaitForNotification(waiting)
	wasInterrupted := err != nil && waiting.Err() != nil && ctx.Err() == nil
	stopWaiting()

	if <-wasSignalled {
		if wasInterrupted {
			return &lookForJobs, nil
		}
		// Something else ended the wait as well, so the signal is kept for the next.
		l.driver.slots.freed.send()
	}
	return notification, err
}
