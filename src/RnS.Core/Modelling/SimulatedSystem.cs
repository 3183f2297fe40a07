using System.Globalization;

namespace RnS;

/// <summary>One of the alternatives being compared: a unique name, and the parameters that the model reads.</summary>
/// <remarks>
/// <see cref="Number"/> and <see cref="Text"/> find a name of two or more letters in any letter case, if only one
/// parameter fits.
/// </remarks>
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
    internal SimulatedSystem(string name, string[] keys, object[] values)
    {
        Name = name;
        Keys = keys;
        Values = values;
    }

    /// <summary>The system's name.</summary>
    public string Name { get; }

    /// <summary>A copy of the parameters. Each value is a long, a double, a string or a Boolean.</summary>
    public IReadOnlyDictionary<string, object> Parameters => Keys.Zip(Values).ToDictionary();

    internal string[] Keys { get; }

    internal object[] Values { get; }

    /// <summary>Beside each value, the form in which it was typed, where that is known and was asked for.</summary>
    internal string?[]? Typed { get; init; }

    /// <summary>Reads a numeric parameter.</summary>
    /// <param name="parameter">The parameter's name.</param>
    /// <returns>Its value.</returns>
    /// <exception cref="ArgumentException">It is missing or is not a number.</exception>
    public double Number(string parameter)
    {
        if (FindNumber(KeyFor(parameter)) is not { } number)
        {
            throw MissingParameter(parameter, "numeric");
        }

        return number;
    }

    /// <summary>Reads any parameter as text.</summary>
    /// <param name="parameter">The parameter's name.</param>
    /// <returns>Its value, with numbers in the invariant culture.</returns>
    /// <exception cref="ArgumentException">It is missing.</exception>
    public string Text(string parameter)
    {
        if (Find(KeyFor(parameter)) is not { } value)
        {
            throw MissingParameter(parameter, "such");
        }

        return Format(value);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static string Format(object value) =>
        value switch
        {
            true => "true",
            false => "false",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    /// <summary>A parameter, named exactly, as the user typed it: 0.50 where <see cref="Text"/> gives 0.5.</summary>
    internal string TextAsTyped(string key) => Typed?[Array.IndexOf(Keys, key)] ?? Text(key);

    internal object? Find(string parameter)
    {
        var index = Array.IndexOf(Keys, parameter);
        return index >= 0 ? Values[index] : null;
    }

    internal double? FindNumber(string parameter) =>
        Find(parameter) switch
        {
            long whole => whole,
            double real => real,
            _ => null,
        };

    private static object Normalise(string name, object value)
    {
        if (value is long or string or bool)
        {
            return value;
        }

        if (value is int or short or byte or sbyte or ushort or uint)
        {
            return Convert.ToInt64(value, CultureInfo.InvariantCulture);
        }

        if (value is double or float or decimal)
        {
            var real = Convert.ToDouble(value, CultureInfo.InvariantCulture);
            if (double.IsFinite(real))
            {
                return real;
            }
        }

        throw new ArgumentException($"Parameter '{name}' must be a finite number, a string or a Boolean.");
    }

    /// <summary>
    /// The only key that matches a name in any letter case, or else the name itself. It allocates nothing, as a model
    /// may ask in every replication.
    /// </summary>
    internal string KeyFor(string parameter)
    {
        // A lone letter's case has a meaning, as in an (s, S) policy.
        if (parameter.Length < 2 || Array.IndexOf(Keys, parameter) >= 0)
        {
            return parameter;
        }

        var found = parameter;
        var count = 0;
        foreach (var key in Keys)
        {
            if (key.Equals(parameter, StringComparison.OrdinalIgnoreCase))
            {
                found = key;
                count++;
            }
        }

        return count == 1 ? found : parameter;
    }

    private ArgumentException MissingParameter(string parameter, string kind) =>
        new($"System '{Name}' has no {kind} parameter '{parameter}'; it has: {string.Join(", ", Keys)}.");
}
