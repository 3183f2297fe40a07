using System.Globalization;
using static System.FormattableString;

namespace RnS;

/// <summary>Numbers as a person would write them.</summary>
internal static class Words
{
    public static string Count(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>What an experiment asks, such as "100 systems, delta 0.1, confidence 0.95".</summary>
    public static string Question(int systems, double? delta, double confidence, long? budget)
    {
        var question = Count(systems, "system");
        if (delta is not null)
        {
            question += Invariant($", delta {delta}, confidence {confidence}");
        }

        return budget is null ? question : question + Invariant($", budget {budget:N0}");
    }

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 10 => Invariant($"{seconds:F1} s"),
            < 100 => Invariant($"{seconds:F0} s"),
            < 6000 => Invariant($"{seconds / 60:F0} min"),
            < 172_800 => Invariant($"{seconds / 3600:F1} h"),
            _ => Invariant($"{seconds / 86_400:N0} days"),
        };

    /// <summary>Four digits, or as many more as it takes to show a hundredth of delta.</summary>
    public static string Value(double? value, double? delta)
    {
        if (value is not { } known || known == 0)
        {
            return value is null ? "-" : "0";
        }

        var lastPlace = delta is { } step ? Math.Min(0, Math.Floor(Math.Log10(step)) - 2) : 0;
        var digits = Math.Floor(Math.Log10(Math.Abs(known))) + 1 - lastPlace;
        return Rounded(known, (int)Math.Clamp(digits, 4, 15));
    }

    /// <summary>
    /// A number to so many significant digits. The "G" format alone would write 1,200 to three digits as 1.2E+03.
    /// </summary>
    public static string Rounded(double value, int digits)
    {
        var rounded = double.Parse(
            value.ToString($"G{digits}", CultureInfo.InvariantCulture),
            CultureInfo.InvariantCulture
        );
        return rounded.ToString(CultureInfo.InvariantCulture);
    }
}
