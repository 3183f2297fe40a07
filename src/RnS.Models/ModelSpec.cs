namespace RnS.Models;

/// <summary>The <c>model</c> section of an experiment, as written.</summary>
internal abstract record ModelSpec;

/// <summary>A built-in model, with its options as invariant text.</summary>
internal sealed record BuiltinSpec(string Name, IReadOnlyDictionary<string, string> Options) : ModelSpec;

/// <summary>A program and its arguments, started in <see cref="Directory"/>, which is absolute.</summary>
internal sealed record CommandSpec(IReadOnlyList<string> Arguments, string Directory) : ModelSpec
{
    /// <summary>A process for each replication, in place of a long-lived child.</summary>
    public bool Once { get; init; }

    /// <summary>For <see cref="Once"/>: a regular expression that captures the value.</summary>
    public string? Pattern { get; init; }

    /// <summary>The longest wait for one replication.</summary>
    public TimeSpan? Timeout { get; init; }

    public int? Retries { get; init; }
}

/// <summary>
/// A .NET class. <see cref="Path"/> is as written, relative to <see cref="Directory"/>, which is absolute.
/// </summary>
internal sealed record AssemblySpec(string Path, string? Type, string Directory) : ModelSpec;
