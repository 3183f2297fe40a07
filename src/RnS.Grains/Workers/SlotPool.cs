using System.Diagnostics;
using RnS.Grains.Contracts;
using RnS.Modelling;

namespace RnS.Grains.Workers;

/// <summary>
/// A silo's simulation threads. They are dedicated, because busy work on the shared pool delays Orleans' own
/// messages until a live silo is declared dead. Each run has a queue, and the queues share the slots equally.
/// </summary>
internal sealed class SlotPool(int slots) : IDisposable
{
    private const int StackBytes = 8 << 20;

    private readonly object _gate = new();
    private readonly List<RunQueue> _queues = [];
    private int _startedThreads;
    private int _idleThreads;
    private bool _isClosed;

    public int Slots => slots;

    public int Busy => Sum(queue => queue.Running);

    public int Queued => Sum(queue => queue.Jobs.Count);

    public RunQueue Open(Func<ISimulator> createSimulator)
    {
        lock (_gate)
        {
            // A new run starts level with the others, or it would have the slots to itself until it caught up.
            var queue = new RunQueue(this, createSimulator)
            {
                SlotTicks = _queues.Count == 0 ? 0 : _queues.Min(other => other.SlotTicks),
            };
            _queues.Add(queue);
            while (_startedThreads < Slots)
            {
                var slot = _startedThreads;
                _startedThreads++;
                new Thread(() => Serve(slot), StackBytes)
                {
                    IsBackground = true,
                    Name = $"rns slot {slot}",
                }.UnsafeStart();
            }

            return queue;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isClosed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private int Sum(Func<RunQueue, int> count)
    {
        lock (_gate)
        {
            return _queues.Sum(count);
        }
    }

    private void Serve(int slot)
    {
        RunQueue? queue = null;
        long began = 0;
        while (true)
        {
            Job job;
            lock (_gate)
            {
                queue?.Finish(Stopwatch.GetTimestamp() - began);
                queue = LeastServed();
                while (queue is null)
                {
                    if (_isClosed)
                    {
                        return;
                    }

                    _idleThreads++;
                    Monitor.Wait(_gate);
                    _idleThreads--;
                    queue = LeastServed();
                }

                job = queue.Jobs.Dequeue();
                queue.Running++;
            }

            began = Stopwatch.GetTimestamp();
            job.Run(queue, slot);
        }
    }

    /// <summary>Of the queues with jobs, the one with the fewest slots now, and then the least time so far.</summary>
    private RunQueue? LeastServed()
    {
        RunQueue? least = null;
        foreach (var queue in _queues)
        {
            if (
                queue.Jobs.Count > 0
                && (least is null || (queue.Running, queue.SlotTicks).CompareTo((least.Running, least.SlotTicks)) < 0)
            )
            {
                least = queue;
            }
        }

        return least;
    }

    internal abstract class Job
    {
        public abstract void Run(RunQueue queue, int slot);
    }

    /// <summary>One run's queue, and its simulator on each slot. The pool's lock guards its counts.</summary>
    internal sealed class RunQueue(SlotPool pool, Func<ISimulator> createSimulator)
    {
        private readonly ISimulator?[] _simulators = new ISimulator?[pool.Slots];
        private TaskCompletionSource? _drained;

        public Queue<Job> Jobs { get; } = new();

        public int Running { get; set; }

        /// <summary>The slot time that it has had.</summary>
        public long SlotTicks { get; set; }

        public bool IsShared => pool.Sum(queue => queue == this ? 0 : queue.Running + queue.Jobs.Count) > 0;

        public Task<T> RunAsync<TState, T>(TState state, Func<TState, ISimulator, T> work)
        {
            var job = new Job<TState, T>(state, work);
            lock (pool._gate)
            {
                if (_drained is not null)
                {
                    return Task.FromCanceled<T>(new(canceled: true));
                }

                Jobs.Enqueue(job);
                if (pool._idleThreads > 0)
                {
                    Monitor.Pulse(pool._gate);
                }
            }

            return job.Done.Task;
        }

        /// <summary>Takes no more jobs, waits for those that it has, and ends its simulators.</summary>
        public async Task CloseAsync()
        {
            lock (pool._gate)
            {
                _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
                NoteIfDrained();
            }

            await _drained.Task.ConfigureAwait(false);
            await Task.WhenAll(_simulators.OfType<ISimulator>().Select(simulator => Task.Run(simulator.Dispose)))
                .ConfigureAwait(false);
        }

        public void Finish(long ticks)
        {
            Running--;
            SlotTicks += ticks;
            NoteIfDrained();
        }

        public ISimulator Simulator(int slot) => _simulators[slot] ??= createSimulator();

        private void NoteIfDrained()
        {
            if (_drained is not null && Running + Jobs.Count == 0)
            {
                pool._queues.Remove(this);
                _drained.TrySetResult();
            }
        }
    }

    private sealed class Job<TState, T>(TState state, Func<TState, ISimulator, T> work) : Job
    {
        public TaskCompletionSource<T> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void Run(RunQueue queue, int slot)
        {
            try
            {
                Done.SetResult(work(state, queue.Simulator(slot)));
            }
            catch (OperationCanceledException cancelled)
            {
                Done.SetException(cancelled);
            }
            catch (Exception error)
            {
                Done.SetException(new RunFaultException(error.Message, error));
            }
        }
    }
}
