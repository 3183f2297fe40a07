using System.Diagnostics;
using RnS.Grains.Contracts;
using RnS.Modelling;

namespace RnS.Grains.Workers;

/// <summary>
/// A silo's simulation threads. They are dedicated, because busy work on the shared pool delays Orleans' own
/// messages until a live silo is declared dead. Each run has a lane, and the lanes share the slots equally.
/// </summary>
internal sealed class SlotPool : IDisposable
{
    private const int StackBytes = 8 << 20;

    private readonly object _gate = new();
    private readonly List<Lane> _lanes = [];
    private int _started,
        _waiting;
    private bool _closed;

    public SlotPool(EngineOptions options) => Slots = options.Workers;

    public int Slots { get; }

    public int Busy => Sum(lane => lane.Running);

    public int Queued => Sum(lane => lane.Jobs.Count);

    public Lane Open(Func<ISimulator> createSimulator)
    {
        lock (_gate)
        {
            var lane = new Lane(this, createSimulator)
            {
                Ticks = _lanes.Count == 0 ? 0 : _lanes.Min(other => other.Ticks),
            };
            _lanes.Add(lane);
            while (_started < Slots)
            {
                var slot = _started++;
                new Thread(() => Serve(slot), StackBytes)
                {
                    IsBackground = true,
                    Name = $"rns slot {slot}",
                }.UnsafeStart();
            }

            return lane;
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _closed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private int Sum(Func<Lane, int> count)
    {
        lock (_gate)
        {
            return _lanes.Sum(count);
        }
    }

    private void Serve(int slot)
    {
        Lane? lane = null;
        long began = 0;
        while (true)
        {
            Job job;
            lock (_gate)
            {
                lane?.Finish(Stopwatch.GetTimestamp() - began);
                while ((lane = Neediest()) is null)
                {
                    if (_closed)
                    {
                        return;
                    }

                    _waiting++;
                    Monitor.Wait(_gate);
                    _waiting--;
                }

                job = lane.Jobs.Dequeue();
                lane.Running++;
            }

            began = Stopwatch.GetTimestamp();
            job.Run(lane, slot);
        }
    }

    private Lane? Neediest()
    {
        Lane? neediest = null;
        foreach (var lane in _lanes)
        {
            if (
                lane.Jobs.Count > 0
                && (neediest is null || (lane.Running, lane.Ticks).CompareTo((neediest.Running, neediest.Ticks)) < 0)
            )
            {
                neediest = lane;
            }
        }

        return neediest;
    }

    internal abstract class Job
    {
        public abstract void Run(Lane lane, int slot);
    }

    /// <summary>One run's queue, and its simulator on each slot. The pool's lock guards its counts.</summary>
    internal sealed class Lane(SlotPool pool, Func<ISimulator> createSimulator)
    {
        private readonly ISimulator?[] _simulators = new ISimulator?[pool.Slots];
        private TaskCompletionSource? _drained;

        public Queue<Job> Jobs { get; } = new();

        public int Running { get; set; }

        /// <summary>The slot time that it has had.</summary>
        public long Ticks { get; set; }

        public bool IsShared => pool.Sum(lane => lane == this ? 0 : lane.Running + lane.Jobs.Count) > 0;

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
                if (pool._waiting > 0)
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
            Ticks += ticks;
            NoteIfDrained();
        }

        public ISimulator Simulator(int slot) => _simulators[slot] ??= createSimulator();

        private void NoteIfDrained()
        {
            if (_drained is not null && Running + Jobs.Count == 0)
            {
                pool._lanes.Remove(this);
                _drained.TrySetResult();
            }
        }
    }

    private sealed class Job<TState, T>(TState state, Func<TState, ISimulator, T> work) : Job
    {
        public TaskCompletionSource<T> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void Run(Lane lane, int slot)
        {
            try
            {
                Done.SetResult(work(state, lane.Simulator(slot)));
            }
            catch (Exception error)
            {
                Done.SetException(
                    error is OperationCanceledException ? error : new RunFaultException(error.Message, error)
                );
            }
        }
    }
}
