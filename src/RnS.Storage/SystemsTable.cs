using System.Globalization;
using System.Text.RegularExpressions;
using RnS.Engine;
using RnS.Experiments;
using RnS.Experiments.Documents;
using RnS.Experiments.Tables;
using RnS.Results;

namespace RnS.Storage;

/// <summary>
/// A run's <c>systems.csv</c>: name, parameters, n, estimate, sd. A parameter named like a fixed column is prefixed
/// with <c>param_</c>.
/// </summary>
internal static partial class SystemsTable
{
    private const string Prefix = "param_";

    /// <summary>The columns name, n, estimate and sd.</summary>
    private const int FixedColumns = 4;

    /// <summary>Writes a row for each system, in the order of their names, and leaves the stream open.</summary>
    public static void Write(Selection selection, Stream stream)
    {
        var systems = selection.Study.Systems;
        var keys = systems
            .Where((system, i) => i == 0 || system.Keys != systems[i - 1].Keys)
            .SelectMany(system => system.Keys)
            .Distinct()
            .ToArray();
        using var csv = new CsvWriter(stream);
        csv.Cell("name");
        foreach (var key in keys)
        {
            csv.Cell(FixedColumnName().IsMatch(key) ? Prefix + key : key);
        }

        csv.Cell("n").Cell("estimate").Cell("sd").EndRow();
        for (var i = 0; i < systems.Count; i++)
        {
            var system = systems[i];
            var summary = selection.State[i];
            csv.Cell(system.Name);
            for (var column = 0; column < keys.Length; column++)
            {
                csv.Value(
                    column < system.Keys.Length && system.Keys[column] == keys[column]
                        ? system.Values[column]
                        : system.Find(keys[column])
                );
            }

            csv.Cell(summary.N).Cell(selection.Estimate(i)).Cell(summary.N > 1 ? summary.Sd : null).EndRow();
        }
    }

    /// <summary>Streams the rows back. A parameter's type is inferred from its text.</summary>
    /// <exception cref="InvalidInputException">This is no such table.</exception>
    public static IEnumerable<SystemEstimate> Read(Stream stream, string source = "systems.csv")
    {
        using var text = new StreamReader(stream, leaveOpen: true);
        var literals = new LiteralPool();
        string[]? keys = null;
        foreach (var (cells, line) in new DelimitedText(text, ',', source).Rows().Where(row => row.Extent > 0))
        {
            if (keys is null)
            {
                if (cells is not ["name", .. var headings, "n", "estimate", "sd"])
                {
                    throw InputErrors.Fatal(
                        source,
                        line,
                        "The header must be name, the parameters, n, estimate and sd."
                    );
                }

                keys = Array.ConvertAll(headings, ParameterName);
                continue;
            }

            if (
                cells.Length != keys.Length + FixedColumns
                || !long.TryParse(cells[^3], CultureInfo.InvariantCulture, out var n)
            )
            {
                throw InputErrors.Fatal(source, line, "This row is cut short or damaged.");
            }

            var parameters = new Dictionary<string, object>(keys.Length);
            for (var i = 0; i < keys.Length; i++)
            {
                if (cells[i + 1].Length > 0)
                {
                    parameters[keys[i]] = literals.Get(CsvWriter.Unguard(cells[i + 1])).Value;
                }
            }

            yield return new()
            {
                Name = CsvWriter.Unguard(cells[0]),
                Parameters = parameters,
                N = n,
                Estimate = Number(cells[^2], source, line),
                Sd = Number(cells[^1], source, line),
            };
        }
    }

    private static string ParameterName(string heading)
    {
        var isPrefixed = FixedColumnName().IsMatch(heading) && heading.StartsWith(Prefix, StringComparison.Ordinal);
        return isPrefixed ? heading[Prefix.Length..] : CsvWriter.Unguard(heading);
    }

    private static double? Number(string cell, string source, int line)
    {
        if (cell.Length == 0)
        {
            return null;
        }

        if (!double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value))
        {
            throw InputErrors.Fatal(source, line, $"{InputErrors.Quote(cell)} is not a number.");
        }

        return value;
    }

    [GeneratedRegex($@"^({Prefix})*(?i:name|n|estimate|sd)\z", RegexOptions.CultureInvariant)]
    private static partial Regex FixedColumnName();
}
