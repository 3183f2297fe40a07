using System.Globalization;
using RnS.Experiments;

namespace RnS.Reports.Analysis;

/// <summary>A cell's number, and the value of its last digit: 0.01 for 11.50.</summary>
internal readonly record struct PrintedNumber(double Value, double Unit)
{
    /// <summary>Null if the cell is no number. <paramref name="mark"/> settles one such as 1,234.</summary>
    public static PrintedNumber? Read(string cell, char mark)
    {
        if (Numeral.Read(cell) is not { } numeral)
        {
            return Booleans.Read(cell) is { } truth ? new(truth, 1) : null;
        }

        var digits = cell.AsSpan();
        var exponent = 0;
        var e = digits.IndexOfAny('e', 'E');
        if (e >= 0)
        {
            _ = int.TryParse(digits[(e + 1)..], NumberStyles.Integer, CultureInfo.InvariantCulture, out exponent);
            digits = digits[..e];
        }

        var point = digits.LastIndexOf(numeral.Mark ?? mark);
        var decimals = point < 0 ? 0 : digits.Length - point - 1;
        return new(numeral.With(mark), Math.Pow(10, exponent - decimals));
    }
}
