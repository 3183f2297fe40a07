using System.Globalization;
using System.Text;
using System.Text.Json;
using RnS.Modelling;
using RnS.Models.Processes;
using RnS.Streams;

namespace RnS.Models.Commands;

/// <summary>A long-lived child. It is sent a window of requests at once, and may answer them in any order.</summary>
internal class JsonLinesSimulator(CommandModel model, SimulatorSetup setup) : CommandSimulator(model, setup)
{
    private const int MaxWindow = 1024;
    private const int MaxWindowBytes = 1 << 20;
    private const int MaxBatch = 256;

    /// <summary>
    /// The work in one batch. It is much longer than a round trip, yet little is lost when an order stops early.
    /// </summary>
    private const double BatchSeconds = 0.005;

    /// <summary>The share of the estimated cost that is kept when a cheaper window is measured.</summary>
    private const double CostDecay = 0.75;

    /// <summary>
    /// How long a child must be seen unable to answer, so that an answer still in the pipe is not missed.
    /// </summary>
    private static readonly TimeSpan StuckConfirmation = TimeSpan.FromSeconds(1);

    private volatile Window? _window;
    private long _nextId = 1;
    private int _parametersSent;

    /// <summary>The length of the silence at which the child was first seen unable to answer.</summary>
    private TimeSpan? _stuckAt;

    /// <summary>
    /// Seconds for a replication. It rises at once and falls slowly, as cheap and dear systems may take turns.
    /// </summary>
    private double? _cost;

    public override int Batch => _cost is { } cost ? (int)Math.Clamp(BatchSeconds / cost, 1, MaxBatch) : 1;

    protected override (int Count, AttemptFailure? Failure) Attempt(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var isWarm = Child is not null;
        var child = Child ?? Start(PrepareCommand(), AcceptLine);
        var (requests, size) = Requests(system, streams, first, values.Length);
        var window = new Window(_nextId, size, child);
        _window = window;
        _nextId += size;
        _stuckAt = null;

        var began = Model.Clock.GetTimestamp();
        MarkProgress();
        child.Send(requests);
        var waitFailure = WaitUntil(child, () => window.IsSettled, cancellation);
        var (count, failure) = window.CopyTo(values);
        if (isWarm && count == size)
        {
            var seconds = Model.Clock.GetElapsedTime(began).TotalSeconds;
            _cost = Math.Max(seconds / size, CostDecay * _cost.GetValueOrDefault());
        }

        return (count, count == size ? null : failure ?? waitFailure);
    }

    /// <summary>The command that starts a child.</summary>
    /// <exception cref="IOException">Something that the command needs is missing.</exception>
    protected virtual IReadOnlyList<string> PrepareCommand() => Model.Spec.Arguments;

    /// <summary>Only the complaint's last line counts, as a traceback also quotes code that did not fail.</summary>
    protected override bool TryMend(SimulatedSystem system, AttemptFailure failure)
    {
        if (Child is null)
        {
            return false;
        }

        Model.Aliases.Learn(system, string.Join('\n', [failure.Cause, .. Child.Errors.Lines().TakeLast(1)]));
        return Model.Aliases.ParametersOf(system).Count > _parametersSent;
    }

    protected override AttemptFailure? Inspect(ChildProcess child)
    {
        var silence = Silence;
        if (silence < StuckConfirmation)
        {
            _stuckAt = null;
            return null;
        }

        Model.ReportLongSilence(silence, TimeSpan.FromSeconds(_cost ?? 0), child.Log);
        if (!child.HasClosedOutput && !child.IsWaitingForInput())
        {
            _stuckAt = null;
            return null;
        }

        _stuckAt ??= silence;
        if (silence - _stuckAt <= StuckConfirmation)
        {
            return null;
        }

        var cause = child.HasClosedOutput
            ? "closed its standard output before it answered."
            : $"is waiting for another request, but has not answered this one. {Model.ProtocolAdvice}";
        return new(cause, IsRetryable: true);
    }

    private (byte[] Bytes, int Count) Requests(SimulatedSystem system, in StreamFamily streams, long first, int wanted)
    {
        var name = JsonSerializer.Serialize(system.Name);
        var sent = Model.Aliases.ParametersOf(system);
        _parametersSent = sent.Count;
        var parameters = JsonSerializer.Serialize(sent);
        var subject = $"\"system\":{name},\"params\":{parameters}";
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

    private bool AcceptLine(string line)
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

    /// <summary>
    /// The requests in flight, which have consecutive ids. Ids are never reused, so a late answer fits no later window.
    /// </summary>
    private sealed class Window(long firstId, int size, ChildProcess child)
    {
        private readonly Lock _gate = new();
        private readonly Answer?[] _answers = new Answer?[size];
        private int _succeeded;
        private volatile bool _isSettled;

        /// <summary>Whether all are answered, or all up to a failure.</summary>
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
                while (_succeeded < _answers.Length && _answers[_succeeded] is { Failure: null })
                {
                    _succeeded++;
                }

                _isSettled = _succeeded == _answers.Length || _answers[_succeeded] is not null;
            }

            if (_isSettled)
            {
                child.Wake();
            }

            return true;
        }

        /// <summary>Copies the values before the first gap or failure.</summary>
        public (int Count, AttemptFailure? Failure) CopyTo(Span<double> values)
        {
            lock (_gate)
            {
                for (var i = 0; i < _succeeded; i++)
                {
                    values[i] = _answers[i]!.Value.Value;
                }

                return (_succeeded, _succeeded < _answers.Length ? _answers[_succeeded]?.Failure : null);
            }
        }
    }
}
