using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using RnS.Experiments.Files;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Results;
using static System.FormattableString;

namespace RnS.Storage;

/// <summary>
/// What a run's samples were drawn under: hashes of its settings, its systems and its model's files. Samples may only
/// be added under the same, whether a change comes from a flag, an edited file or another silo's copy of the model.
/// </summary>
internal sealed record RunFingerprint(
    int Format,
    double? Delta,
    long? Budget,
    IReadOnlyDictionary<string, string> Settings,
    IReadOnlyDictionary<string, string> Files
)
{
    private const int CurrentFormat = 1;

    /// <summary>Keys that may change freely, or that have rules of their own.</summary>
    private static readonly string[] UnhashedKeys = ["format", "name", "time_limit", "directory", "delta", "budget"];

    public static RunFingerprint Of(Experiment experiment)
    {
        using var document = JsonDocument.Parse(experiment.Resolved);
        var settings = HashedMembers(document.RootElement)
            .SelectMany(key =>
                key.Name == "model"
                    ? HashedMembers(key.Value).Select(option => (Name: $"model.{option.Name}", option.Value))
                    : [(key.Name, key.Value)]
            );
        return new(
            CurrentFormat,
            experiment.Study.Options.Delta,
            experiment.Study.Options.Budget,
            settings
                .Where(key => key.Name is not ("model.timeout" or "model.retries" or "model.interpreter"))
                .ToDictionary(key => key.Name, key => Hash(key.Value)),
            experiment.Study.Model.Fingerprint()
        );
    }

    public static RunFingerprint Read(byte[] json)
    {
        RunFingerprint? stored;
        try
        {
            stored = JsonSerializer.Deserialize<RunFingerprint>(json, Json.Options);
        }
        catch (JsonException error)
        {
            throw DamagedError(error.Message);
        }

        if (stored?.Format > CurrentFormat)
        {
            throw new InvalidInputException(
                $"{RunDocuments.Model} has format {stored.Format}, and this RnS reads format {CurrentFormat}. "
                    + "Upgrade RnS."
            );
        }

        if (stored is not { Settings: not null, Files: not null })
        {
            throw DamagedError("Fields are missing.");
        }

        return stored;
    }

    public byte[] ToJson() => JsonSerializer.SerializeToUtf8Bytes(this, Json.Options);

    /// <exception cref="InvalidInputException">
    /// The experiment has changed in ways that would void the run's samples. It names each one.
    /// </exception>
    public void Check(Experiment experiment)
    {
        var now = Of(experiment);
        var info = experiment.Study.Info;
        List<string> problems =
        [
            .. Settings
                .Keys.Union(now.Settings.Keys)
                .Where(key => Settings.GetValueOrDefault(key) != now.Settings.GetValueOrDefault(key))
                .Select(key =>
                    $"'{key}' cannot change once a run has begun: that would void its guarantee. Start a new run."
                ),
            .. Files
                .Keys.Where(file => Files[file] != now.Files.GetValueOrDefault(file))
                .Select(file =>
                    $"The model has changed: '{file}' is not as it was when the run began. "
                    + "Restore it, or start a new run."
                ),
        ];
        if (now.Delta != Delta && !info.AllowsNewDelta)
        {
            var allowing = string.Join(
                " and ",
                ProcedureCatalog.All.Where(other => other.AllowsNewDelta).Select(other => $"'{other.Name}'")
            );
            problems.Add(
                $"'delta' cannot change in a run of '{info.Name}': that would void its guarantee. "
                    + $"Only {allowing} allow it."
            );
        }

        if (info.IsFixedBudget && now.Budget != Budget)
        {
            problems.Add(
                $"'budget' cannot change in a run of '{info.Name}', which plans all of its rounds from it. "
                    + "Start a new run."
            );
        }
        else if ((now.Budget ?? long.MaxValue) < (Budget ?? long.MaxValue))
        {
            problems.Add(
                Budget is null
                    ? "'budget' cannot be added to a run that began without one. Use --time-limit."
                    : Invariant($"'budget' can only be raised; it was {Budget}.")
            );
        }

        if (problems.Count > 0)
        {
            throw new InvalidInputException(problems);
        }
    }

    private static InvalidInputException DamagedError(string cause) =>
        new($"{RunDocuments.Model} is damaged, so there is no telling whether the model has changed. {cause}");

    private static IEnumerable<JsonProperty> HashedMembers(JsonElement map) =>
        map.EnumerateObject().Where(key => !UnhashedKeys.Contains(key.Name));

    /// <summary>White space is left out, so that the hash outlives a change of layout.</summary>
    private static string Hash(JsonElement value)
    {
        var reader = new Utf8JsonReader(JsonMarshal.GetRawUtf8Value(value));
        using var tokens = new MemoryStream();
        while (reader.Read())
        {
            tokens.WriteByte((byte)reader.TokenType);
            tokens.Write(reader.ValueSpan);
        }

        return Convert.ToHexStringLower(SHA256.HashData(tokens.GetBuffer().AsSpan(0, (int)tokens.Length)));
    }
}
