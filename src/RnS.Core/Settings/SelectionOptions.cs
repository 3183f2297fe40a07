using System.Collections.ObjectModel;

namespace RnS;

/// <summary>Which direction is better.</summary>
public enum Goal
{
    /// <summary>Larger is better.</summary>
    Maximize,

    /// <summary>Smaller is better.</summary>
    Minimize,
}

/// <summary>The question that a selection answers. The properties mirror the keys of an experiment file.</summary>
public sealed record SelectionOptions
{
    /// <summary>Which direction is better.</summary>
    public required Goal Goal { get; init; }

    /// <summary>The smallest difference that matters, in the measure's units.</summary>
    public double? Delta { get; init; }

    /// <summary>The probability with which the guarantee holds.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>The seed of all random streams. If absent, one is drawn and reported in the result.</summary>
    public long? Seed { get; init; }

    /// <summary>The procedure's name. By default <c>race</c>, or <c>awd</c> with only a budget.</summary>
    public string? Procedure { get; init; }

    /// <summary>
    /// The procedure's options, as <c>rns procedures</c> lists them, with numbers in the invariant culture.
    /// </summary>
    public IReadOnlyDictionary<string, string> ProcedureOptions { get; init; } =
        ReadOnlyDictionary<string, string>.Empty;

    /// <summary>Replications: what a fixed-budget procedure spends, and a cap on any other.</summary>
    public long? Budget { get; init; }

    /// <summary>How many systems to select.</summary>
    public int Top { get; init; } = 1;

    /// <summary>The property of the output that is compared.</summary>
    public Measure Measure { get; init; } = Measure.Mean;

    /// <summary>Which of a model's named outputs is judged.</summary>
    public string? Output { get; init; }

    /// <summary>The bounds of the output, if it has any. A value outside them is an error.</summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>Whether all systems share their random numbers, replication by replication.</summary>
    public bool CommonRandomNumbers { get; init; }
}
