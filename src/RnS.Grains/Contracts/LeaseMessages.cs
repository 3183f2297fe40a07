using RnS.Engine;
using RnS.Scheduling;
using RnS.Statistics;
using RnS.Storage;

namespace RnS.Grains.Contracts;

// The scheduler's types as they travel between silos, since RnS.Core does not refer to Orleans. Silos of different
// versions must understand each other, so aliases and ids never change. A positional member's id is its position.

/// <summary>A <see cref="Summary"/> on the wire. This is the only place that takes one apart.</summary>
[GenerateSerializer, Immutable, Alias("rns.moments")]
internal readonly record struct SummaryMessage(
    long N,
    double Mean,
    double M2,
    double M3,
    byte Traits,
    ExtremeMessage High,
    ExtremeMessage Low,
    double Last,
    double SquaredSteps,
    long Repeats,
    bool IsWhole,
    double OpeningMean
)
{
    public static SummaryMessage Of(in Summary summary) =>
        new(
            summary.N,
            summary.Mean,
            summary.M2,
            summary.M3,
            (byte)summary.Traits,
            ExtremeMessage.Of(summary.High),
            ExtremeMessage.Of(summary.Low),
            summary.Last,
            summary.SquaredSteps,
            summary.Repeats,
            IsWhole: true,
            summary.OpeningMean
        );

    /// <exception cref="RunFaultException">It comes from a silo whose summaries have only their moments.</exception>
    public Summary ToSummary()
    {
        if (N > 0 && !IsWhole)
        {
            throw new RunFaultException(
                "A silo of an earlier release is in the cluster, and its summaries would hide rare events. "
                    + "Upgrade every silo, and resume the run."
            );
        }

        return new(N, Mean, M2, M3, (Traits)Traits)
        {
            High = High.ToExtreme(),
            Low = Low.ToExtreme(),
            Last = Last,
            SquaredSteps = SquaredSteps,
            Repeats = Repeats,
            OpeningMean = OpeningMean,
        };
    }
}

/// <summary>An <see cref="Extreme"/> on the wire.</summary>
[GenerateSerializer, Immutable, Alias("rns.extreme")]
internal readonly record struct ExtremeMessage(double Value, double SurpriseSize, double SurpriseScore)
{
    public static ExtremeMessage Of(in Extreme extreme) =>
        new(extreme.Value, extreme.SurpriseSize, extreme.SurpriseScore);

    public Extreme ToExtreme() => new(Value, SurpriseSize, SurpriseScore);
}

/// <summary><see cref="PassSettings"/> on the wire. A pass's leases share one, so a batch encodes it once.</summary>
/// <param name="Number">Which pass of the epoch it is.</param>
/// <param name="Parameters">The round's parameters.</param>
/// <param name="WantsSampleStatistics">Whether orders end with sample statistics.</param>
/// <param name="IsCrowded">Whether so many systems take part that each should free its grain when it is done.</param>
[GenerateSerializer, Immutable, Alias("rns.pass")]
internal sealed record PassMessage(int Number, double[] Parameters, bool WantsSampleStatistics, bool IsCrowded)
{
    /// <summary>A pass with more orders than this is crowded.</summary>
    private const int MostResidentSystems = 20_000;

    public static PassMessage Of(PassSettings pass, int orders) =>
        new(pass.Number, pass.Parameters, pass.WantsSampleStatistics, orders > MostResidentSystems);

    public PassSettings ToSettings() => new(Number, Parameters, WantsSampleStatistics);
}

/// <summary>A <see cref="Lease"/> on the wire, with the trace that it belongs to if it is sampled.</summary>
[GenerateSerializer, Immutable, Alias("rns.lease")]
internal sealed record LeaseMessage(
    long Id,
    string Worker,
    int System,
    PassMessage Pass,
    long Target,
    bool MayStop,
    SummaryMessage From,
    long First,
    int Count,
    string? TraceParent = null
)
{
    /// <summary>The range itself, if the worker has simulated it already.</summary>
    [Id(0)]
    public RangeMessage? Simulated { get; init; }

    [Id(1)]
    public bool IsSpeculative { get; init; }

    [Id(2)]
    public RerunMessage? Rerun { get; init; }

    public static LeaseMessage Of(Lease lease, PassMessage pass) =>
        new(
            lease.Id,
            lease.Worker,
            lease.System,
            pass,
            lease.Order.Target,
            lease.Order.MayStop,
            SummaryMessage.Of(lease.From),
            lease.First,
            lease.Count
        )
        {
            IsSpeculative = lease.IsSpeculative,
            Rerun = lease.Rerun is { } rerun ? new(rerun.Laps, rerun.IsAlone) : null,
        };

    public Lease ToLease() =>
        new(Id, Worker, Pass.ToSettings(), new(System, Target, MayStop), From.ToSummary(), First, Count)
        {
            IsSpeculative = IsSpeculative,
            Rerun = Rerun is null ? null : new(System, (int)First, Count, Rerun.Laps, Rerun.IsAlone),
        };
}

/// <summary>What a <see cref="Rerun"/> adds to its lease on the wire.</summary>
[GenerateSerializer, Immutable, Alias("rns.rerun")]
internal sealed record RerunMessage(int Laps, bool IsAlone);

/// <summary>A <see cref="LeaseReport"/> on the wire.</summary>
[GenerateSerializer, Immutable, Alias("rns.report")]
internal sealed record ReportMessage(long LeaseId, int System)
{
    [Id(0)]
    public bool IsLost { get; init; }

    [Id(1)]
    public SummaryMessage Summary { get; init; }

    [Id(2)]
    public long Reached { get; init; }

    [Id(3)]
    public long HeldUpTo { get; init; }

    [Id(4)]
    public double[]? Values { get; init; }

    [Id(5)]
    public double[]? SampleStatistics { get; init; }

    [Id(6)]
    public int PassNumber { get; init; }

    [Id(7)]
    public string? Failure { get; init; }

    [Id(8)]
    public int Simulated { get; init; }

    [Id(9)]
    public double Seconds { get; init; }

    /// <summary>Why RnS itself could not carry out the lease, where trying again would not help.</summary>
    [Id(10)]
    public string? Fault { get; init; }

    [Id(11)]
    public int AccumulatorId { get; init; }

    [Id(12)]
    public bool IsRerun { get; init; }

    public static ReportMessage Of(in LeaseReport report) =>
        new(report.LeaseId, report.System)
        {
            IsLost = report.IsLost,
            IsRerun = report.IsRerun,
            Summary = SummaryMessage.Of(report.Summary),
            Reached = report.Reached,
            HeldUpTo = report.HeldUpTo,
            Values = report.Values,
            SampleStatistics = report.SampleStatistics,
            PassNumber = report.PassNumber,
            Failure = report.Failure?.Message,
            Simulated = report.Simulated,
            Seconds = report.Seconds,
            AccumulatorId = report.AccumulatorId,
        };

    /// <summary>Whether an error would only come again if the lease were retried.</summary>
    public static bool IsFault(Exception? error) => error is RunFaultException or RunDirectoryException;

    public static ReportMessage Lost(LeaseMessage lease, Exception? cause = null) =>
        new(lease.Id, lease.System) { IsLost = true, Fault = IsFault(cause) ? cause!.Message : null };

    /// <summary>A fault that belongs to no lease. Lease ids begin at 1.</summary>
    public static ReportMessage OfFault(string fault) => new(LeaseId: 0, System: 0) { IsLost = true, Fault = fault };

    public LeaseReport ToReport() =>
        new(LeaseId, System)
        {
            IsLost = IsLost,
            IsRerun = IsRerun,
            Summary = Summary.ToSummary(),
            Reached = Reached,
            HeldUpTo = HeldUpTo,
            Values = Values,
            SampleStatistics = SampleStatistics,
            PassNumber = PassNumber,
            Failure = RemoteModelException.From(Failure),
            Simulated = Simulated,
            Seconds = Seconds,
            AccumulatorId = AccumulatorId,
        };
}

/// <summary>A <see cref="SimulatedRange"/> on the wire. The unused byte holds its position.</summary>
[GenerateSerializer, Immutable, Alias("rns.generated")]
internal sealed record RangeMessage(long First, double[] Values, string? Failure, byte Unused, double Seconds)
{
    public SimulatedRange ToRange() =>
        new(new(First, Values, Failure: null), Seconds) { Failure = RemoteModelException.From(Failure) };
}
