using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using RnS.Experiments.Tables;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Results;
using RnS.Storage;
using static System.FormattableString;

namespace RnS.Reports.Pages;

/// <summary>The report of a run, from its directory's documents alone: it opens no model and takes no lock.</summary>
internal sealed class RunReport(string directory)
{
    public const string FileName = "report.html";
    private const int Format = 1;
    private const int MaxSettingLength = 4000;
    private const int BufferSize = 1 << 16;

    private static readonly JsonSerializerOptions Strict = new(Json.Options) { RespectNullableAnnotations = true };

    /// <summary>The text is escaped as HTML afterwards.</summary>
    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <exception cref="InvalidInputException">
    /// It is no run directory, its run has no result, or a document is damaged.
    /// </exception>
    public Report Build()
    {
        using var experiment = Read(RunDocuments.Experiment, stream => JsonDocument.Parse(stream));
        if (experiment is null)
        {
            throw new InvalidInputException(
                $"{directory} is not a run directory: it has no {RunDocuments.Experiment}."
            );
        }

        var result = Read(RunDocuments.Result, Parse<SelectionResult>);
        if (result is null)
        {
            throw new InvalidInputException(
                $"{directory} has no {RunDocuments.Result}: its run is still going, or was cut off. "
                    + "'rns resume' finishes it."
            );
        }

        if (
            experiment.RootElement is not { ValueKind: JsonValueKind.Object } settings
            || !settings.TryGetProperty("name", out var name)
        )
        {
            throw new InvalidInputException(
                $"{Path.Combine(directory, RunDocuments.Experiment)} is damaged: it has no name."
            );
        }

        // The result and the status are written one after the other, so a crash can leave an older status.
        var status =
            Read(RunDocuments.Status, Parse<RunStatus>) is { State: not RunState.Running } stored
            && stored.Replications == result.Replications
                ? stored
                : null;
        return new(
            name.ToString(),
            RunPanels.Question(result.Goal, result.Measure, result.Systems, result.Procedure),
            RunPanels.Decision(result),
            Blocks.Figures(Figures(result)),
            Blocks.Grid(RunPanels.Leaders(result, status)),
            Parameters(result),
            Html.Of($"<h2 class=\"part\">How the run went</h2>"),
            status is null
                ? Blocks.Empty($"There is no {RunDocuments.Status} for this result, so there are no charts.")
                : History(new(status)),
            Blocks.Grid(Reproduction(result, settings))
        );
    }

    private static T Parse<T>(Stream stream)
    {
        using var document = JsonDocument.Parse(stream);
        var root = document.RootElement;
        if (
            root.ValueKind == JsonValueKind.Object
            && root.TryGetProperty("format", out var format)
            && format.ValueKind == JsonValueKind.Number
            && format.GetDouble() > Format
        )
        {
            throw new NotSupportedException(
                $"It has format {format}, and this RnS reads format {Format}. Upgrade RnS."
            );
        }

        if (HasNull(root))
        {
            throw new JsonException("It holds a null.");
        }

        return root.Deserialize<T>(Strict)!;
    }

    /// <summary>
    /// RnS never writes a null, so one means damage. The serializer would let one through inside a list.
    /// </summary>
    private static bool HasNull(JsonElement element) =>
        element.ValueKind switch
        {
            JsonValueKind.Object => element.EnumerateObject().Any(member => HasNull(member.Value)),
            JsonValueKind.Array => element.EnumerateArray().Any(HasNull),
            var kind => kind == JsonValueKind.Null,
        };

    private static Html History(RunCharts charts) =>
        Blocks.Grid(charts.Progress(), charts.Open(), charts.Effort(), charts.Leader());

    private static IEnumerable<(string, string, string)> Figures(SelectionResult result)
    {
        if (result.Selected is [var leader, ..])
        {
            yield return (
                $"Estimated {result.Measure}",
                Words.Value(leader.Estimate, result.Guarantee.Delta),
                $"of {Blocks.Shorten(leader.Name)}"
            );
        }

        if (result.Guarantee.CertifiedGap is { } gap)
        {
            yield return RunPanels.Gap(gap, result.Guarantee.Delta);
        }

        yield return (
            "Replications",
            Invariant($"{result.Replications:N0}"),
            $"over {Words.Count(result.Systems, "system")}"
        );
        if (result.Timing is { } timing)
        {
            yield return ("Time", Words.Duration(timing.Seconds), $"in {Words.Count(result.Rounds, "round")}");
        }
    }

    private static Html Reproduction(SelectionResult result, JsonElement experiment)
    {
        var settings = experiment
            .EnumerateObject()
            .Select(setting =>
                $"{setting.Name}: "
                + (
                    JsonMarshal.GetRawUtf8Value(setting.Value).Length > MaxSettingLength
                        ? $"(too long to show; see {RunDocuments.Experiment})"
                        : JsonSerializer.Serialize(setting.Value, Readable)
                )
            );
        var caveat =
            "With the same model, version of RnS and kind of machine, "
            + "it gives the same result on any number of workers.";
        if (result.Status == SelectionStatus.Failed || result.StoppedBy is Reporting.Cancelled or Reporting.TimeLimit)
        {
            caveat =
                "This run was cut short, so another draws the same replications but will not stop at the same point.";
        }
        else if (ProcedureCatalog.Find(result.Procedure)?.AllowsNewDelta == true)
        {
            caveat += " If this run was resumed with a smaller delta, repeat those steps too.";
        }

        return Blocks.Card(
            "How to reproduce this run",
            Invariant($"Run this in the run directory, whose {RunDocuments.Experiment} holds the settings below, ")
                + Invariant($"with seed {result.Seed}. {caveat}"),
            Html.Join([
                Blocks.Code($"rns run {RunDocuments.Experiment} --out ../again"),
                Blocks.Code(string.Join('\n', settings)),
            ]),
            wide: true
        );
    }

    private Html Parameters(SelectionResult result) =>
        Read<Html?>(RunDocuments.Systems, stream =>
            ParameterPanels.Draw(SystemsTable.Read(stream, Path.Combine(directory, RunDocuments.Systems)), result)
        ) ?? Blocks.Empty($"There is no {RunDocuments.Systems}, so the parameters are not shown.");

    private T? Read<T>(string document, Func<Stream, T> parse)
    {
        var path = Path.Combine(directory, document);
        if (!File.Exists(path))
        {
            return default;
        }

        try
        {
            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete,
                BufferSize
            );
            return parse(stream);
        }
        catch (Exception error)
            when (error is JsonException or NotSupportedException or IOException or UnauthorizedAccessException)
        {
            var problem = error is JsonException ? "is damaged" : "cannot be read";
            throw new InvalidInputException($"{path} {problem}. {error.Message}");
        }
    }
}
