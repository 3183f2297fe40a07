using System.Globalization;

namespace RnS;

/// <summary>One of the alternatives being compared: a unique name, and the parameters that the model reads.</summary>
public sealed class SimulatedSystem
{
    /// <summary>Describes a system, as in <c>new SimulatedSystem("small", ("servers", 2))</c>.</summary>
    /// <param name="name">The name, which also addresses the system's random streams.</param>
    /// <param name="parameters">Each parameter's name and its value: a number, a string or a Boolean.</param>
    public SimulatedSystem(string name, params (string Name, object Value)[] parameters)
        : this(name, [.. parameters.Select(p => p.Name)], [.. parameters.Select(p => Normalise(p.Name, p.Value))])
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
    }

    /// <summary>Systems of one grid or table share their keys. Each value is a long, double, string or bool.</summary>
    internal SimulatedSystem(string name, string[] keys, object[] values) => (Name, Keys, Values) = (name, keys, values);

    /// <summary>The system's name.</summary>
    public string Name { get; }

    /// <summary>A copy of the parameters. Each value is a long, a double, a string or a Boolean.</summary>
    public IReadOnlyDictionary<string, object> Parameters => Keys.Zip(Values).ToDictionary();

    internal string[] Keys { get; }

    internal object[] Values { get; }

    /// <summary>Reads a numeric parameter.</summary>
    /// <param name="parameter">The parameter's name.</param>
    /// <returns>Its value.</returns>
    /// <exception cref="ArgumentException">It is missing or is not a number.</exception>
    public double Number(string parameter) => FindNumber(parameter) ?? throw Lacks(parameter, "numeric");

    /// <summary>Reads any parameter as text.</summary>
    /// <param name="parameter">The parameter's name.</param>
    /// <returns>Its value, with numbers in the invariant culture.</returns>
    /// <exception cref="ArgumentException">It is missing.</exception>
    public string Text(string parameter) => Format(Find(parameter) ?? throw Lacks(parameter, "such"));

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static string Format(object value) =>
        value is bool flag ? (flag ? "true" : "false") : Convert.ToString(value, CultureInfo.InvariantCulture)!;

    internal object? Find(string parameter) => Array.IndexOf(Keys, parameter) is >= 0 and var at ? Values[at] : null;

    internal double? FindNumber(string parameter) => Find(parameter) switch
    {
        long whole => whole,
        double real => real,
        _ => null,
    };

    private static object Normalise(string name, object value) => value switch
    {
        long or string or bool => value,
        int or short or byte or sbyte or ushort or uint => Convert.ToInt64(value, CultureInfo.InvariantCulture),
        double or float or decimal when Convert.ToDouble(value, CultureInfo.InvariantCulture) is var real && double.IsFinite(real) => real,
        _ => throw new ArgumentException($"Parameter '{name}' must be a finite number, a string or a Boolean."),
    };

    private ArgumentException Lacks(string parameter, string kind) =>
        new($"System '{Name}' has no {kind} parameter '{parameter}'; it has: {string.Join(", ", Keys)}.");
}
