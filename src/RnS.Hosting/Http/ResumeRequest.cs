using System.Text.Json;
using RnS.Experiments.Files;
using RnS.Results;
using RnS.Settings;

namespace RnS.Hosting.Http;

/// <summary>The changes that come with a resumption. A model's directory is not among them: no client may name a path.</summary>
internal sealed record ResumeRequest
{
    private static readonly string[] Keys = ["delta", "budget", "time_limit", "confidence", "seed", "procedure"];

    public double? Delta { get; init; }

    public long? Budget { get; init; }

    /// <summary>As in an experiment file, such as <c>30m</c>.</summary>
    public string? TimeLimit { get; init; }

    public double? Confidence { get; init; }

    public long? Seed { get; init; }

    public string? Procedure { get; init; }

    public static ResumeRequest From(Overrides changes) =>
        new()
        {
            Delta = changes.Delta,
            Budget = changes.Budget,
            TimeLimit = Durations.Format(changes.TimeLimit),
            Confidence = changes.Confidence,
            Seed = changes.Seed,
            Procedure = changes.Procedure,
        };

    /// <summary>An empty body changes nothing.</summary>
    /// <exception cref="InvalidInputException">It lists every key that is unknown or has an unfit value.</exception>
    public static Overrides Parse(string body)
    {
        try
        {
            using var document = JsonDocument.Parse(
                string.IsNullOrWhiteSpace(body) ? "{}" : body,
                new() { AllowDuplicateProperties = false }
            );
            if (document.RootElement.ValueKind != JsonValueKind.Object)
            {
                throw new InvalidInputException("The changes must be a JSON object, such as {\"delta\": 0.05}.");
            }

            if (
                document.RootElement.EnumerateObject().Select(ValidationError).OfType<string>().Take(100).ToList() is
                { Count: > 0 } problems
            )
            {
                throw new InvalidInputException(problems);
            }

            return document.Deserialize<ResumeRequest>(Json.Compact)!.ToOverrides();
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidInputException($"The changes are not valid JSON. {error.Message}");
        }
    }

    private static string? ValidationError(JsonProperty change) =>
        (change.Name, change.Value.ValueKind) switch
        {
            _ when !Keys.Contains(change.Name) =>
                $"There is no change '{change.Name}'. {Spelling.Suggest(change.Name, Keys)}",
            (_, JsonValueKind.Null) or ("procedure", JsonValueKind.String) => null,
            ("delta" or "confidence", JsonValueKind.Number)
                when change.Value.TryGetDouble(out var number) && double.IsFinite(number) => null,
            ("budget" or "seed", JsonValueKind.Number) when change.Value.TryGetInt64(out _) => null,
            ("time_limit", JsonValueKind.String) when Durations.TryParse(change.Value.GetString(), out _) => null,
            ("delta" or "confidence", _) => $"'{change.Name}' must be a number.",
            ("budget" or "seed", _) => $"'{change.Name}' must be a whole number.",
            ("time_limit", _) => $"'time_limit' must be {Durations.Allowed}.",
            _ => "'procedure' must be a name.",
        };

    private Overrides ToOverrides() =>
        new()
        {
            Delta = Delta,
            Budget = Budget,
            TimeLimit = Durations.TryParse(TimeLimit, out var limit) ? limit : null,
            Confidence = Confidence,
            Seed = Seed,
            Procedure = Procedure,
        };
}
