namespace RnS;

/// <summary>What one replication produced: a number, or several named numbers of which the run judges one.</summary>
public readonly struct Outputs
{
    /// <summary>A single unnamed output.</summary>
    /// <param name="value">The output.</param>
    public Outputs(double value) => Value = value;

    /// <summary>Named outputs, as in <c>new Outputs(("cost", cost), ("wait", wait))</c>.</summary>
    /// <param name="named">Each output's name and value.</param>
    public Outputs(params (string Name, double Value)[] named) => Named = named;

    internal double? Value { get; }

    internal (string Name, double Value)[]? Named { get; }

    /// <summary>Lets a model return a plain number.</summary>
    /// <param name="value">The output.</param>
    public static implicit operator Outputs(double value) => new(value);

    /// <summary>The judged output; or null, and why there is none.</summary>
    internal double? Choose(string? output, out string? problem)
    {
        problem = null;
        if (Named is not { Length: > 0 })
        {
            if (Value is null)
            {
                problem = "returned no output";
                return null;
            }

            if (output is not null)
            {
                problem = $"returned one unnamed value, but 'output' asks for '{output}'";
                return null;
            }

            return Value;
        }

        foreach (var (name, value) in Named)
        {
            if (name == output || (output is null && Named.Length == 1))
            {
                return value;
            }
        }

        var names = string.Join(", ", Named.Select(pair => pair.Name));
        problem = output is null
            ? $"returned several outputs ({names}); set 'output' to the one to judge"
            : $"returned no output named '{output}'; it has: {names}";
        return null;
    }
}
