using RnS.Experiments;
using RnS.Experiments.Tables;

namespace RnS.Reports.Analysis;

/// <summary>The --where conditions on one column, of which a row must meet one.</summary>
internal sealed record RowFilter(int Column, string[] Values)
{
    public bool Passes(Row row) => Values.Any(wanted => Matches(row[Column], wanted));

    /// <summary>Whether a cell equals a value, as text or as a number with either decimal mark.</summary>
    private static bool Matches(string cell, string wanted)
    {
        if (cell == wanted)
        {
            return true;
        }

        if (!Numeral.IsNumber(wanted) || !Numeral.IsNumber(cell))
        {
            return false;
        }

        var number = Numeral.Read(cell)!.Value;
        var value = Numeral.Read(wanted)!.Value.With('.');
        return number.Point == value || (number.Comma == value && cell.Contains(','));
    }
}
