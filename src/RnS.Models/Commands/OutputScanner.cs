using System.Globalization;
using System.Text.RegularExpressions;

namespace RnS.Models.Commands;

/// <summary>
/// Finds the value in what a program writes, a line at a time: its last line, or the last capture of a pattern.
/// The pattern's named groups are named outputs.
/// </summary>
/// <param name="pattern">The pattern, if there is one.</param>
/// <param name="file">The name of the file that the lines are from; null for standard output.</param>
internal sealed class OutputScanner(Regex? pattern, string? file = null)
{
    private readonly string[] _groups = Groups(pattern);
    private readonly Dictionary<string, string> _captures = [];
    private string? _last;
    private bool _timedOut;

    private string Wrote => file is null ? "printed" : $"wrote to '{file}'";

    /// <summary>The named groups; failing those the first group; failing that the whole match.</summary>
    private static string[] Groups(Regex? pattern) =>
        pattern?.GetGroupNames() switch
        {
            null => [],
            var all when all.Any(IsNamed) => [.. all.Where(IsNamed)],
            var all => [all[Math.Min(1, all.Length - 1)]],
        };

    public void Add(string line)
    {
        if (pattern is null)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                _last = line;
            }

            return;
        }

        if (_timedOut)
        {
            return;
        }

        try
        {
            for (var match = pattern.Match(line); match.Success; match = match.NextMatch())
            {
                foreach (var group in _groups.Where(group => match.Groups[group].Success))
                {
                    _captures[group] = match.Groups[group].Value;
                }
            }
        }
        catch (RegexMatchTimeoutException)
        {
            _timedOut = true;
        }
    }

    public Answer Read(string? output) => pattern is null ? ReadLastLine(output) : ReadCaptures(output);

    /// <summary>A failure if there is a pattern and no line has matched it.</summary>
    public AttemptFailure? RequireMatch() => pattern is not null && _captures.Count == 0 ? NoMatch("") : null;

    private AttemptFailure NoMatch(string detail) =>
        new($"{Wrote} no line that matches 'pattern' {pattern}{detail}", IsRetryable: false);

    private Answer ReadLastLine(string? output)
    {
        if (_last is null)
        {
            return new AttemptFailure(
                file is null ? "printed nothing on standard output." : $"left '{file}' empty.",
                IsRetryable: false
            );
        }

        if (Number(_last) is { } value)
        {
            return Answer.Of(value, output, _last);
        }

        return new AttemptFailure(
            $"{Wrote} a last line that is not a number: {AttemptFailure.Shorten(_last)}\n"
                + "  A 'pattern' can pick the value out of other text.",
            IsRetryable: false
        );
    }

    private Answer ReadCaptures(string? output)
    {
        if (_timedOut)
        {
            return new AttemptFailure(
                $"{Wrote} a line on which 'pattern' takes too long; simplify the pattern.",
                IsRetryable: true
            );
        }

        // If the choice of output is unknown or ambiguous, no group is judged, and Answer.Of explains why.
        var judged =
            output is null && _groups.Length == 1 ? _groups[0] : _groups.FirstOrDefault(group => group == output);
        var text = "";
        if (judged is not null && !_captures.TryGetValue(judged, out text))
        {
            var which = _groups.Length > 1 ? $" with '{judged}'" : "";
            return NoMatch(which);
        }

        var number = Number(text) ?? double.NaN;
        return Answer.Of(
            IsNamed(_groups[0]) ? new Outputs([.. _groups.Select(group => (group, number))]) : number,
            output,
            text
        );
    }

    private static bool IsNamed(string group) => !char.IsAsciiDigit(group[0]);

    /// <summary>Fortran writes the exponent of a double with a D, as in 1.5D+03.</summary>
    private static double? Number(string text)
    {
        var standard = text.Replace("D", "E", StringComparison.OrdinalIgnoreCase);
        return double.TryParse(standard, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
    }
}
