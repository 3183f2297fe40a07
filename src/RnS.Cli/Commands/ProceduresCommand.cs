using System.CommandLine;
using RnS.Cli.Running;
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
        var one = parsed.GetValue(_name) is not { } name
            ? null
            : ProcedureCatalog.Find(name)
                ?? throw new InvalidInputException(
                    $"There is no procedure '{name}'. {Spelling.Suggest(name, ProcedureCatalog.All.Select(info => info.Name))}"
                );
        if (json)
        {
            Terminal.WriteJson(
                new { Format = 1, Procedures = (one is null ? ProcedureCatalog.All : [one]).Select(Entry) }
            );
        }
        else
        {
            Terminal.Write(string.Join("\n\n", one is null ? Overview() : Details(one)));
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static object Entry(ProcedureInfo info) =>
        new
        {
            info.Name,
            info.Description,
            Guarantee = info.Kind,
            info.Assumes,
            Needs = info.IsFixedBudget ? "budget" : "delta",
            Allows = Abilities(info),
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
    private static List<string> Abilities(ProcedureInfo info) =>
        [
            .. new[]
            {
                info.AllowsCrn ? "crn" : null,
                info.AllowsTop ? "top" : null,
                info.AllowsAnyMeasure ? "measure" : null,
            }.OfType<string>(),
        ];

    private static IEnumerable<string> Overview() =>
        [
            .. ProcedureCatalog
                .All.GroupBy(info => info.Kind)
                .OrderBy(kind => kind.Key)
                .Select(kind =>
                    Outcome.Wrap(Promise(kind.Key))
                    + string.Concat(
                        kind.Select(info =>
                            $"\n  {info.Name}{(Abilities(info) is { Count: > 0 } keys ? $" (allows {string.Join(", ", keys)})" : "")}"
                            + $"\n{Indented($"{info.Description} Assumes {info.Assumes}.")}"
                        )
                    )
                ),
            "The default is race; awd with only a budget; bootstrap for a variance or a quantile.\nFor a procedure's options: rns procedures NAME",
        ];

    private static IEnumerable<string> Details(ProcedureInfo info) =>
        [
            Outcome.Wrap($"{info.Name}: {info.Description}"),
            Outcome.Wrap($"Guarantee {Promise(info.Kind)} This assumes {info.Assumes}."),
            Outcome.Wrap(
                $"It needs '{(info.IsFixedBudget ? "budget" : "delta")}' and takes up to {Words.Count(info.MaxSystems, "system")}."
                    + (Abilities(info) is { Count: > 0 } keys ? $" It allows '{string.Join("', '", keys)}'." : "")
                    + (info.AllowsNewDelta ? " A run can be resumed to a smaller delta." : "")
            ),
            info.Settings.Count == 0
                ? "It has no options."
                : "Options:"
                    + string.Concat(
                        info.Settings.Select(setting =>
                            $"\n  {setting.Name}: {setting.Allowed()}{(setting.Default is null ? "" : $"; by default {setting.Default}")}\n{Indented(setting.Description)}"
                        )
                    ),
        ];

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
        "      " + Outcome.Wrap(text).Replace("\n", "\n      ", StringComparison.Ordinal);
}
