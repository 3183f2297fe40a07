using System.Collections.Concurrent;

namespace RnS.Models.Commands;

/// <summary>
/// Further spellings under which a long-lived command is sent its parameters, so that a table's <c>Nurses</c> serves
/// a model that reads <c>nurses</c>. Sending every spelling always would change what a working model sees. So one is
/// added only when the model has failed and quoted it, as Python's <c>KeyError: 'nurses'</c> does.
/// </summary>
internal sealed class ParameterAliases
{
    private static readonly char[] Quotes = ['\'', '"', '`', '‘', '’'];

    /// <summary>The spellings that the model has asked for. The values mean nothing.</summary>
    private readonly ConcurrentDictionary<string, bool> _wanted = new(StringComparer.Ordinal);

    /// <summary>The words that a complaint quotes and that differ from a parameter only in letter case.</summary>
    public static IEnumerable<(string Wanted, string Key)> Misspelt(SimulatedSystem system, string complaint) =>
        from word in complaint.Split(Quotes).Except(system.Keys)
        from key in system.Keys
        where key.Equals(word, StringComparison.OrdinalIgnoreCase)
        select (word, key);

    public IReadOnlyDictionary<string, object> ParametersOf(SimulatedSystem system)
    {
        if (_wanted.IsEmpty)
        {
            return system.Parameters;
        }

        var parameters = system.Parameters.ToDictionary();
        foreach (var wanted in _wanted.Keys.Order(StringComparer.Ordinal))
        {
            if (system.Find(system.KeyFor(wanted)) is { } value)
            {
                parameters[wanted] = value;
            }
        }

        return parameters;
    }

    /// <summary>Adds the spellings that a complaint asks for.</summary>
    public void Learn(SimulatedSystem system, string complaint)
    {
        foreach (var (wanted, _) in Misspelt(system, complaint))
        {
            _wanted.TryAdd(wanted, true);
        }
    }
}
