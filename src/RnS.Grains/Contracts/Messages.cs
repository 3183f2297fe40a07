using RnS.Engine;
using RnS.Procedures;
using RnS.Statistics;
using RnS.Storage;

namespace RnS.Grains.Contracts;

/// <summary>A <see cref="Summary"/> as it travels between silos.</summary>
[GenerateSerializer, Immutable, Alias("rns.moments")]
internal readonly record struct Moments(long N, double Mean, double M2, double M3, byte Traits)
{
    public static Moments Of(in Summary summary) =>
        new(summary.N, summary.Mean, summary.M2, summary.M3, (byte)summary.Traits);

    public Summary ToSummary() => new(N, Mean, M2, M3, (Traits)Traits);
}

/// <summary>What all the orders of one pass share. Passes are numbered from 1 within a term.</summary>
/// <param name="Number">Which pass it is.</param>
/// <param name="Parameters">The round's brief.</param>
/// <param name="WantsSampleStatistics">Whether orders end with a digest.</param>
/// <param name="IsCrowded">Whether so many systems take part that each should free its grain as soon as it is done.</param>
[GenerateSerializer, Immutable, Alias("rns.pass")]
internal sealed record Pass(int Number, double[] Parameters, bool WantsSampleStatistics, bool IsCrowded)
{
    public static Pass None { get; } = new(0, [], false, false);
}

/// <summary>
/// The job of simulating <see cref="Count"/> replications from <see cref="First"/> for a system that stands at
/// <see cref="From"/> and is ordered to <see cref="Target"/>. It may be lost, delayed or carried out twice.
/// </summary>
[GenerateSerializer, Immutable, Alias("rns.lease")]
internal sealed record Lease(
    long Id,
    string Worker,
    int System,
    Pass Pass,
    long Target,
    bool MayStop,
    Moments From,
    long First,
    int Count,
    string? TraceParent = null
)
{
    /// <summary>The range itself, if the worker has simulated it already.</summary>
    [Id(0)]
    public Generated? Done { get; init; }

    /// <summary>Whether the range is for a later round. The lease still carries this pass's order, so that no older one can apply to its summary.</summary>
    [Id(1)]
    public bool IsAhead { get; init; }

    public long End => First + Count;

    public Order Order => new(System, Target, MayStop);

    /// <summary>The order whose rule may end the simulating early. No rule ends a range for a later round.</summary>
    public Order Watched => new(System, Target, MayStop && !IsAhead);
}

/// <summary>A system's answer to a lease.</summary>
[GenerateSerializer, Immutable, Alias("rns.report")]
internal sealed record Report(long Lease, int System)
{
    /// <summary>The lease could not be carried out, for a reason that is not the model's.</summary>
    [Id(0)]
    public bool IsLost { get; init; }

    [Id(1)]
    public Moments Summary { get; init; }

    /// <summary>Where the lease's work ended: before its end if the order was met, or if it was taking too long.</summary>
    [Id(2)]
    public long Reached { get; init; }

    /// <summary>The system holds every value below this index, summarised or not.</summary>
    [Id(3)]
    public long Held { get; init; }

    /// <summary>The last values in the summary, for a procedure that compares pairs.</summary>
    [Id(4)]
    public double[]? Values { get; init; }

    [Id(5)]
    public double[]? SampleStatistics { get; init; }

    /// <summary>The pass whose order the system is following.</summary>
    [Id(6)]
    public int Pass { get; init; }

    /// <summary>How the model failed on the replication that the order needs next.</summary>
    [Id(7)]
    public string? Failure { get; init; }

    [Id(8)]
    public int Simulated { get; init; }

    [Id(9)]
    public double Seconds { get; init; }

    /// <summary>Why RnS itself could not carry out the lease, where trying again would not help.</summary>
    [Id(10)]
    public string? Fault { get; init; }

    /// <summary>Changes when the system has lost its memory, and with it any values that it held.</summary>
    [Id(11)]
    public int Memory { get; init; }

    public static Report Lost(Lease lease, Exception? cause = null) =>
        new(lease.Id, lease.System)
        {
            IsLost = true,
            Fault = cause is RunFaultException or RunDirectoryException ? cause.Message : null,
        };
}

/// <summary>A <see cref="Batch"/> as it travels between silos, with the time that it took.</summary>
[GenerateSerializer, Immutable, Alias("rns.generated")]
internal sealed record Generated(long First, double[] Values, string? Failure, byte Traits, double Seconds)
{
    public long End => First + Values.Length;

    public Batch ToBatch() => new(First, Values, null, (Traits)Traits);
}

/// <summary>A worker's call on its coordinator.</summary>
/// <param name="Worker">The worker's key.</param>
/// <param name="Session">Changes whenever the worker may have missed a reply, so that its leases are given out again.</param>
/// <param name="Slots">The silo's slots; 0 as it leaves.</param>
/// <param name="IsShared">Whether other runs are using those slots.</param>
/// <param name="Leases">How many leases it still holds.</param>
/// <param name="Replications">How many replications those cover.</param>
/// <param name="Busy">How many slots are at work on this run.</param>
/// <param name="Reports">What it has finished since its last visit.</param>
[GenerateSerializer, Immutable, Alias("rns.visit")]
internal sealed record Visit(
    string Worker,
    Guid Session,
    int Slots,
    bool IsShared,
    int Leases,
    long Replications,
    int Busy,
    Report[] Reports
)
{
    /// <summary>Why its silo cannot work on the run, such as a model that has changed.</summary>
    [Id(0)]
    public string? Excuse { get; init; }
}

/// <summary>RnS itself cannot go on with a run, and trying again would not help.</summary>
internal sealed class RunFaultException(string message, Exception? cause = null) : Exception(message, cause);

internal enum Refusal
{
    None,
    NotFound,
    Conflict,
    Invalid,

    /// <summary>The request is still waiting or under way, and may be repeated.</summary>
    Busy,
}

/// <summary>A run's status as JSON, or why a request was refused.</summary>
[GenerateSerializer, Immutable, Alias("rns.reply")]
internal sealed record Reply(byte[]? Status, Refusal Refusal = Refusal.None, string[]? Problems = null);
