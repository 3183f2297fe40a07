using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace RnS.Models.Commands;

/// <summary>What a child said of one replication: its judged output, or a failure.</summary>
internal readonly partial record struct Answer(double Value, AttemptFailure? Failure = null)
{
    public static implicit operator Answer(AttemptFailure failure) => new(double.NaN, failure);

    /// <summary>
    /// Chooses among outputs, in which NaN stands for anything that <paramref name="line"/> has in place of a number.
    /// </summary>
    public static Answer Of(Outputs outputs, string? output, string line) =>
        outputs.Choose(output, out var problem) switch
        {
            null => new AttemptFailure($"{AttemptFailure.Shorten(problem!)}.", IsRetryable: false),
            { } value when double.IsFinite(value) => new Answer(value),
            _ => new AttemptFailure(
                $"answered with something other than a finite number: {AttemptFailure.Shorten(line)}",
                IsRetryable: false
            ),
        };

    /// <summary>
    /// The answer in a JSON line, with its request's id. Null for any other line, which is the child's log.
    /// </summary>
    public static (long Id, Answer Answer)? Parse(string line, string? output)
    {
        if (!line.AsSpan().TrimStart().StartsWith('{'))
        {
            return null;
        }

        // Python and C print NaN and infinity as bare words, which JSON lacks. An output that is not judged may well be
        // one.
        if (TryParse(line, line, output, out var parsed))
        {
            return parsed;
        }

        var repaired = StringOrNonNumber().Replace(line, match => match.Value[0] == '"' ? match.Value : "null");
        if (TryParse(repaired, line, output, out parsed))
        {
            return parsed;
        }

        // A garbled answer must count as a failure. If it were taken for log, RnS would wait for ever.
        if (
            AnswerKey().IsMatch(line)
            && long.TryParse(IdField().Match(line).Groups[1].ValueSpan, CultureInfo.InvariantCulture, out var id)
        )
        {
            return (
                id,
                new AttemptFailure(
                    $"answered with a line that is not valid JSON: {AttemptFailure.Shorten(line)}",
                    IsRetryable: true
                )
            );
        }

        return null;
    }

    private static bool TryParse(string json, string line, string? output, out (long, Answer)? parsed)
    {
        parsed = null;
        try
        {
            using var document = JsonDocument.Parse(json);
            if (
                document.RootElement.TryGetProperty("id", out var id)
                && id.ValueKind == JsonValueKind.Number
                && double.IsInteger(Number(id))
                && Read(document.RootElement, output, line) is { } answer
            )
            {
                parsed = ((long)Number(id), answer);
            }

            return true;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return false;
        }
    }

    private static Answer? Read(JsonElement root, string? output, string line)
    {
        var hasError = root.TryGetProperty("error", out var error);
        var hasValue = root.TryGetProperty("value", out var value);
        var hasOutputs = root.TryGetProperty("outputs", out var outputs);
        if (hasError && error.GetRawText() is not ("null" or "false" or "\"\""))
        {
            return (Answer)
                new AttemptFailure($"reported an error: {AttemptFailure.Shorten(error.ToString())}", IsRetryable: true);
        }

        if (
            outputs.ValueKind == JsonValueKind.Object
            && (output is not null || value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null)
        )
        {
            return Of(
                new([.. outputs.EnumerateObject().Select(named => (named.Name, Number(named.Value)))]),
                output,
                line
            );
        }

        if (hasValue)
        {
            return Of(Number(value), output, line);
        }

        return hasOutputs || hasError ? Of(default, output, line) : default(Answer?);
    }

    private static double Number(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Number when element.TryGetDouble(out var number) => number,
            JsonValueKind.True => 1,
            JsonValueKind.False => 0,
            _ => double.NaN,
        };

    [GeneratedRegex(
        """
            "(?:[^"\\]|\\.)*"?|[-+]?\b(?:nan|infinity|inf|na)\b
            """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex StringOrNonNumber();

    [GeneratedRegex("\"(?:value|outputs|error)\"\\s*:")]
    private static partial Regex AnswerKey();

    [GeneratedRegex("\"id\"\\s*:\\s*([0-9]+)")]
    private static partial Regex IdField();
}
