using System.Globalization;
using System.Text.RegularExpressions;
using RnS.Experiments.Documents;

namespace RnS.Experiments.Files;

/// <summary>
/// Lengths of time as people write them: <c>500ms</c>, <c>90s</c>, <c>1h30m</c>, <c>2d</c>, or a bare number of
/// seconds.
/// </summary>
internal static partial class Durations
{
    public const string Allowed = "a length of time from 1ms to 24d, such as 90s, 30m or 12h";

    public const string Pattern = @"^(?:([0-9]+(?:\.[0-9]+)?) ?(ms|s|m|h|d) ?)+$";

    /// <summary>The longest wait that every .NET timer takes is 24.8 days.</summary>
    public const double MaxSeconds = 24 * TimeSpan.SecondsPerDay;

    public const double MinSeconds = 0.001;

    private const int MaxTextLength = 63;

    public static bool TryParse(string? text, out TimeSpan duration)
    {
        if (
            !double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds)
            && text is { Length: <= MaxTextLength }
        )
        {
            var groups = Parts().Match(text.Trim()).Groups;
            seconds = groups[1]
                .Captures.Zip(groups[2].Captures, (amount, unit) => Seconds(amount.Value, unit.Value))
                .Sum();
        }

        var isValid = seconds is >= MinSeconds and <= MaxSeconds;
        duration = isValid ? TimeSpan.FromMilliseconds((long)Math.Round(seconds * 1000)) : default;
        return isValid;
    }

    public static string? Format(TimeSpan? duration) =>
        duration is { } time ? FormattableString.Invariant($"{time.TotalSeconds:0.###}s") : null;

    public static TimeSpan? Duration(this Section section, string key) =>
        (TimeSpan?)section.Read(key, Allowed, node => TryParse(node.Text, out var duration) ? duration : null);

    private static double Seconds(string amount, string unit)
    {
        var secondsPerUnit = unit switch
        {
            "ms" => 0.001,
            "s" => 1,
            "m" => TimeSpan.SecondsPerMinute,
            "h" => TimeSpan.SecondsPerHour,
            _ => TimeSpan.SecondsPerDay,
        };
        return double.Parse(amount, CultureInfo.InvariantCulture) * secondsPerUnit;
    }

    [GeneratedRegex(Pattern)]
    private static partial Regex Parts();
}
