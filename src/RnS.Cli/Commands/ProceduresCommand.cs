using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Procedures;
using RnS.Procedures.Catalog;
using RnS.Results;
using RnS.Settings;

namespace RnS.Cli.Commands;

internal sealed class ProceduresCommand : CliCommand
{
    private readonly Argument<string?> _name = new("NAME")
    {
        Description = "One procedure, to see its assumptions and options.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ProceduresCommand()
        : base("procedures", "List the procedures, with their guarantees, assumptions and options.") =>
        Arguments.Add(_name);

    protected override Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var name = parsed.GetValue(_name);
        var procedures = name is null ? ProcedureCatalog.All : [Find(name)];
        if (json)
        {
            Terminal.WriteJson(new { Format = 1, Procedures = procedures.Select(Entry) });
        }
        else
        {
            Terminal.WriteParagraphs(name is null ? Overview() : Details(procedures.Single()));
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static ProcedureInfo Find(string name)
    {
        if (ProcedureCatalog.Find(name) is { } info)
        {
            return info;
        }

        var suggestion = Spelling.Suggest(name, ProcedureCatalog.All.Select(known => known.Name));
        throw new InvalidInputException($"There is no procedure '{name}'. {suggestion}");
    }

    private static object Entry(ProcedureInfo info) =>
        new
        {
            info.Name,
            info.Description,
            Guarantee = info.Kind,
            info.Assumes,
            Needs = info.IsFixedBudget ? "budget" : "delta",
            Allows = OptionalKeys(info),
            info.MaxSystems,
            Options = info.Settings.Select(setting => new
            {
                setting.Name,
                setting.Description,
                Allowed = setting.Allowed(),
                setting.Default,
            }),
        };

    /// <summary>The keys of an experiment that not every procedure takes.</summary>
    private static List<string> OptionalKeys(ProcedureInfo info) =>
        [
            .. new[]
            {
                info.AllowsCrn ? "crn" : null,
                info.AllowsTop ? "top" : null,
                info.AllowsAnyMeasure ? "measure" : null,
            }.OfType<string>(),
        ];

    private static IEnumerable<string> Overview()
    {
        foreach (var group in ProcedureCatalog.All.GroupBy(info => info.Kind).OrderBy(group => group.Key))
        {
            yield return Terminal.Wrap(Promise(group.Key)) + string.Concat(group.Select(OverviewEntry));
        }

        yield return "The default is race, or awd with only a budget.\n"
            + "For a procedure's options: rns procedures NAME";
    }

    private static string OverviewEntry(ProcedureInfo info)
    {
        var keys = OptionalKeys(info);
        var allows = keys.Count > 0 ? $" (allows {string.Join(", ", keys)})" : "";
        return $"\n  {info.Name}{allows}\n" + Indented($"{info.Description} Assumes {info.Assumes}.");
    }

    private static IEnumerable<string> Details(ProcedureInfo info) =>
        [
            Terminal.Wrap($"{info.Name}: {info.Description}"),
            Terminal.Wrap($"Guarantee {Promise(info.Kind)} This assumes {info.Assumes}."),
            Terminal.Wrap(Requirements(info)),
            OptionList(info),
        ];

    private static string Requirements(ProcedureInfo info)
    {
        var needs = info.IsFixedBudget ? "budget" : "delta";
        var text = $"It needs '{needs}' and takes up to {Words.Count(info.MaxSystems, "system")}.";
        var keys = OptionalKeys(info);
        if (keys.Count > 0)
        {
            text += $" It allows '{string.Join("', '", keys)}'.";
        }

        if (info.AllowsNewDelta)
        {
            text += " A run can be resumed to a smaller delta.";
        }

        return text;
    }

    private static string OptionList(ProcedureInfo info)
    {
        if (info.Settings.Count == 0)
        {
            return "It has no options.";
        }

        var entries = info.Settings.Select(setting =>
        {
            var byDefault = setting.Default is null ? "" : $"; by default {setting.Default}";
            return $"\n  {setting.Name}: {setting.Allowed()}{byDefault}\n{Indented(setting.Description)}";
        });
        return "Options:" + string.Concat(entries);
    }

    private static string Promise(GuaranteeKind kind) =>
        Json.Word(kind)
        + ": "
        + kind switch
        {
            GuaranteeKind.GoodSelection => "with the stated confidence the pick is within delta of the best.",
            GuaranteeKind.CorrectSelection =>
                "with the stated confidence the pick is the best, if the best leads by delta.",
            GuaranteeKind.Asymptotic => "the stated confidence holds only in a limit of large samples.",
            _ => "the pick is a best guess.",
        };

    private static string Indented(string text) =>
        "      " + Terminal.Wrap(text).Replace("\n", "\n      ", StringComparison.Ordinal);
}
