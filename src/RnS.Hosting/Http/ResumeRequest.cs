using System.Text.Json;
using RnS.Experiments.Files;
using RnS.Results;
using RnS.Settings;

namespace RnS.Hosting.Http;

/// <summary>
/// The changes that come with a resumption. A model's directory is not among them: no client may name a path.
/// </summary>
internal sealed record ResumeRequest
{
    private const int MaxProblemsListed = 100;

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

            var problems = document
                .RootElement.EnumerateObject()
                .Select(ValidationError)
                .OfType<string>()
                .Take(MaxProblemsListed)
                .ToList();
            if (problems.Count > 0)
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

    private static string? ValidationError(JsonProperty change)
    {
        if (!Keys.Contains(change.Name))
        {
            return $"There is no change '{change.Name}'. {Spelling.Suggest(change.Name, Keys)}";
        }

        var value = change.Value;
        if (value.ValueKind == JsonValueKind.Null)
        {
            return null;
        }

        return change.Name switch
        {
            "delta" or "confidence" when !IsFiniteNumber(value) => $"'{change.Name}' must be a number.",
            "budget" or "seed" when !IsWholeNumber(value) => $"'{change.Name}' must be a whole number.",
            "time_limit" when !IsDuration(value) => $"'time_limit' must be {Durations.Allowed}.",
            "procedure" when value.ValueKind != JsonValueKind.String => "'procedure' must be a name.",
            _ => null,
        };
    }

    private static bool IsFiniteNumber(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number);

    private static bool IsWholeNumber(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetInt64(out _);

    private static bool IsDuration(JsonElement value) =>
        value.ValueKind == JsonValueKind.String && Durations.TryParse(value.GetString(), out _);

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
