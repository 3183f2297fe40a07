namespace RnS.Models;

/// <summary>The <c>model</c> section of an experiment, as written.</summary>
internal abstract record ModelSpec;

/// <summary>A built-in model, with its options as invariant text.</summary>
internal sealed record BuiltinSpec(string Name, IReadOnlyDictionary<string, string> Options) : ModelSpec;

/// <summary>A user's own code. Its paths start at <see cref="Directory"/>, which is absolute.</summary>
internal abstract record UserModelSpec(string Directory) : ModelSpec
{
    /// <summary>Whether the user vouches that one replication of a system is enough.</summary>
    public bool IsDeterministic { get; init; }

    /// <summary>Globs of further files that belong to the model.</summary>
    public IReadOnlyList<string> Files { get; init; } = [];

    /// <summary>Whether an operator installed it, so that its systems' parameters come from strangers.</summary>
    public bool IsInstalled { get; init; }
}

/// <summary>A program and its arguments.</summary>
internal sealed record CommandSpec(IReadOnlyList<string> Arguments, string Directory) : UserModelSpec(Directory)
{
    /// <summary>A process for each replication, in place of a long-lived child.</summary>
    public bool Once { get; init; }

    /// <summary>For <see cref="Once"/>: a regular expression that captures the value.</summary>
    public string? Pattern { get; init; }

    /// <summary>For <see cref="Once"/>: the input files to write before each replication.</summary>
    public IReadOnlyList<TemplateSpec> Templates { get; init; } = [];

    /// <summary>For <see cref="Once"/>: the file that holds the result, in place of standard output.</summary>
    public string? Read { get; init; }

    /// <summary>Whether each replication runs in a new folder of its own.</summary>
    public bool HasScratchFolder => Templates.Count > 0 || Read is not null;

    /// <summary>The longest wait for one replication.</summary>
    public TimeSpan? Timeout { get; init; }

    public int? Retries { get; init; }
}

/// <summary>An input file to write in the scratch folder, and its template in the model's folder.</summary>
internal sealed record TemplateSpec(string Target, string Source);

/// <summary>A function in a Python file.</summary>
internal sealed record PythonSpec(string File, string Function, string Directory) : UserModelSpec(Directory)
{
    /// <summary>The command that starts Python, such as <c>[py, -3.12]</c>. If null, one is searched for.</summary>
    public IReadOnlyList<string>? Interpreter { get; init; }

    /// <summary>The longest wait for one replication.</summary>
    public TimeSpan? Timeout { get; init; }

    public int? Retries { get; init; }
}

/// <summary>A .NET class. <see cref="Path"/> is as written.</summary>
internal sealed record AssemblySpec(string Path, string? Type, string Directory) : UserModelSpec(Directory);
