using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>A long-lived child. It is sent a window of requests at once, and may answer them in any order.</summary>
internal sealed class JsonLinesSimulator(CommandModel model, SimulatorSetup setup) : CommandSimulator(model, setup)
{
    private const int MaxWindow = 1024,
        MaxWindowBytes = 1 << 20,
        MaxBatch = 256;

    /// <summary>The work in one batch: long beside a round trip, and little to lose when an order stops early.</summary>
    private const double BatchSeconds = 0.005;

    /// <summary>How long a child must be seen unable to answer, so that an answer still in the pipe is not missed.</summary>
    private static readonly TimeSpan Certain = TimeSpan.FromSeconds(1);

    private volatile Window? _window;
    private long _nextId = 1;
    private TimeSpan? _stuckAt;

    /// <summary>Seconds for a replication. It rises at once and falls slowly, as cheap and dear systems may take turns.</summary>
    private double? _cost;

    public override int Batch => _cost is { } cost ? (int)Math.Clamp(BatchSeconds / cost, 1, MaxBatch) : 1;

    protected override (int Count, Fault? Fault) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var isWarm = Child is not null;
        var child = Child ?? Start(Model.Spec.Arguments, Hear);
        var (requests, size) = Requests(system, streams, first, values.Length);
        var window = _window = new(_nextId, size, child);
        (_nextId, _stuckAt) = (_nextId + size, null);

        var began = Stopwatch.GetTimestamp();
        MarkProgress();
        child.Send(requests);
        var silence = Await(child, () => window.IsSettled, cancellation);
        var (count, fault) = window.CopyTo(values);
        if (isWarm && count == size)
        {
            _cost = Math.Max(Stopwatch.GetElapsedTime(began).TotalSeconds / size, 0.75 * _cost.GetValueOrDefault());
        }

        return (count, count == size ? null : fault ?? silence);
    }

    protected override Fault? Inspect(ChildProcess child)
    {
        var silence = Silence;
        if (silence < Certain)
        {
            _stuckAt = null;
            return null;
        }

        Model.NoteSilence(silence, TimeSpan.FromSeconds(_cost ?? 0), child.Log);
        _stuckAt = child.HasClosedOutput || child.IsWaitingForInput() ? _stuckAt ?? silence : null;
        return !(silence - _stuckAt > Certain)
            ? null
            : new(
                child.HasClosedOutput
                    ? "closed its standard output before it answered."
                    : $"is waiting for another request, but has not answered this one. {CommandModel.Advice}",
                MayPass: true
            );
    }

    private (byte[] Bytes, int Count) Requests(SimulatedSystem system, in StreamFamily streams, long first, int wanted)
    {
        var subject =
            $"\"system\":{JsonSerializer.Serialize(system.Name)},\"params\":{JsonSerializer.Serialize(system.Parameters)}";
        var count = Math.Min(wanted, Math.Clamp(MaxWindowBytes / subject.Length, 1, MaxWindow));
        var text = new StringBuilder();
        for (var i = 0; i < count; i++)
        {
            var n = first + i;
            text.Append(CultureInfo.InvariantCulture, $"{{\"id\":{_nextId + i},{subject},\"replication\":{n},")
                .Append(
                    CultureInfo.InvariantCulture,
                    $"\"seed\":{streams.Seed53(n)},\"seed31\":{streams.Seed31(n)}}}\n"
                );
        }

        return (Encoding.UTF8.GetBytes(text.ToString()), count);
    }

    private bool Hear(string line)
    {
        if (
            Answer.Parse(line, Output) is not var (id, answer)
            || _window is not { } window
            || !window.Accept(id, answer)
        )
        {
            return false;
        }

        MarkProgress();
        return true;
    }

    /// <summary>The requests in flight, which have consecutive ids. Ids are never reused, so a late answer fits no later window.</summary>
    private sealed class Window(long firstId, int size, ChildProcess child)
    {
        private readonly Lock _gate = new();
        private readonly Answer?[] _answers = new Answer?[size];
        private int _good;
        private volatile bool _isSettled;

        /// <summary>Whether all are answered, or all up to a fault.</summary>
        public bool IsSettled => _isSettled;

        public bool Accept(long id, Answer answer)
        {
            lock (_gate)
            {
                if (id < firstId || id - firstId >= _answers.Length || _answers[id - firstId] is not null)
                {
                    return false;
                }

                _answers[id - firstId] = answer;
                while (_good < _answers.Length && _answers[_good] is { Fault: null })
                {
                    _good++;
                }

                _isSettled = _good == _answers.Length || _answers[_good] is not null;
            }

            if (_isSettled)
            {
                child.Wake();
            }

            return true;
        }

        /// <summary>Copies the values before the first gap or fault.</summary>
        public (int Count, Fault? Fault) CopyTo(Span<double> values)
        {
            lock (_gate)
            {
                for (var i = 0; i < _good; i++)
                {
                    values[i] = _answers[i]!.Value.Value;
                }

                return (_good, _good < _answers.Length ? _answers[_good]?.Fault : null);
            }
        }
    }
}
