using RnS.Experiments.Documents;
using RnS.Experiments.Tables;
using RnS.Models;
using RnS.Models.Catalog;
using RnS.Models.Commands;
using RnS.Procedures;
using static System.FormattableString;

namespace RnS.Experiments.Files.Systems;

/// <summary>Systems from a CSV, TSV or xlsx file: a row for each, under a header of parameter names.</summary>
internal static class DesignTable
{
    /// <summary>A cell takes at least two characters in a resolved experiment.</summary>
    private const int MaxCells = Document.MaxBytes / 2;

    private static readonly string[] NameColumns = ["name", "system"];

    public static SystemRows? Read(Section systems, string? folder, ModelSpec? model, TextDecoding? decoding)
    {
        if (folder is null)
        {
            systems.AddError(
                "csv",
                "A submitted experiment cannot name a file. List its systems inline, as 'rns run --server' does."
            );
            return null;
        }

        var file = systems.FilePath("csv");
        var sheet = systems.Text("sheet");
        if (file is null)
        {
            return null;
        }

        try
        {
            using var table = Table.Open(
                Path.GetFullPath(file, folder),
                file,
                new(NameColumns, HasHeader: true, sheet) { Decoding = decoding ?? new() }
            );
            return Read(table, model, systems.Errors.Include(table.Source));
        }
        catch (InvalidInputException error)
        {
            systems.Errors.Add(systems["csv"]!.Value.Line, error);
            return null;
        }
    }

    private static SystemRows Read(Table table, ModelSpec? model, InputErrors errors)
    {
        var name = NameColumns.Select(table.Find).FirstOrDefault(column => column is not null);
        var parameters = Enumerable
            .Range(0, table.Columns.Count)
            .Where(column => column != name && table.IsNamed(column))
            .ToArray();
        var isNumeric = FindNumericColumns(table, parameters);
        parameters = [.. parameters.Where(column => isNumeric[column] || !IsUnusedText(table.Columns[column], model))];
        string[] keys = ["name", .. parameters.Select(column => MatchLetterCase(table.Columns[column], model))];
        if (keys.CountBy(key => key).FirstOrDefault(pair => pair.Value > 1).Key is { } repeated)
        {
            throw InputErrors.Fatal(
                table.Source,
                table.FirstLine,
                $"Two columns are named {InputErrors.Quote(repeated)}."
            );
        }

        var spellings = keys.ToLookup(key => key, StringComparer.OrdinalIgnoreCase);
        var labels = Array.ConvertAll(keys, key =>
            key.Length > 1 && spellings[key].Count() == 1 ? key.ToLowerInvariant() : key
        );
        var numbers = new NumberReader(table, [.. parameters.Where(column => isNumeric[column])]);
        var literals = new LiteralPool();
        var rows = new List<Node>();
        foreach (var row in table.Rows())
        {
            var cells = new Node[keys.Length];
            for (var i = 1; i < cells.Length; i++)
            {
                var column = parameters[i - 1];
                var text = row[column];
                var isAbsent = isNumeric[column] ? Numeral.IsMissing(text) : text.Length == 0;
                Literal? content = null;
                if (!isAbsent)
                {
                    content = literals.Get(isNumeric[column] ? numbers.Invariant(row, column) : text);
                }

                cells[i] = new(content, row.Line);
            }

            cells[0] = new(name is { } at ? row[at] : NameByValues(labels, cells), row.Line);
            rows.Add(new(cells, row.Line));
        }

        return new(keys, rows, errors);
    }

    /// <summary>
    /// Counts the rows before any is kept, and finds the columns that hold nothing but numbers and gaps.
    /// </summary>
    private static bool[] FindNumericColumns(Table table, int[] parameters)
    {
        var hasNumber = new bool[table.Columns.Count];
        var hasText = new bool[table.Columns.Count];
        var count = 0L;
        foreach (var row in table.Rows())
        {
            count++;
            if (count > Problem.MaxSystems || count * parameters.Length > MaxCells)
            {
                throw InputErrors.Fatal(
                    table.Source,
                    row.Line,
                    Invariant($"A design table may have {Problem.MaxSystems:N0} systems and {MaxCells:N0} cells, ")
                        + "and this one has more."
                );
            }

            foreach (var column in parameters)
            {
                if (!hasText[column] && !Numeral.IsMissing(row[column]))
                {
                    var isNumber = Numeral.IsNumber(row[column]);
                    hasNumber[column] |= isNumber;
                    hasText[column] = !isNumber;
                }
            }
        }

        return [.. hasNumber.Zip(hasText, (number, text) => number && !text)];
    }

    /// <summary>
    /// Whether a built-in model has no use for a column of text, such as notes. An unknown column of numbers is still
    /// refused: it may be a misnamed parameter, whose default would silently take its place.
    /// </summary>
    private static bool IsUnusedText(string header, ModelSpec? model) =>
        model is BuiltinSpec builtin
        && ModelCatalog.Builtins.FirstOrDefault(info => info.Name == builtin.Name) is { } known
        && !known.Parameters.Append(Parameter.Truth).Contains(header, StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// A name addresses the random streams, so the labels must not depend on the header's letter case.
    /// </summary>
    private static string NameByValues(string[] labels, Node[] cells) =>
        string.Join(
            ',',
            labels
                .Zip(cells)
                .Where(pair => pair.Second.Value is not null)
                .Select(pair => $"{pair.First}={SimulatedSystem.Format(pair.Second.Value!)}")
        );

    /// <summary>A header in the letter case that the model uses, where that is known.</summary>
    private static string MatchLetterCase(string header, ModelSpec? model)
    {
        if (model is BuiltinSpec)
        {
            return header.ToLowerInvariant();
        }

        var known = model is CommandSpec command ? Placeholders.Names(command.Arguments).ToList() : [];
        if (known.Contains(header))
        {
            return header;
        }

        known.Add(Parameter.Truth);
        return known.Find(word => word.Equals(header, StringComparison.OrdinalIgnoreCase)) ?? header;
    }
}
