using System.CommandLine;
using RnS.Cli.Running;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Planning;
using RnS.Results;
using RnS.Statistics.Constants;

namespace RnS.Cli.Commands;

internal sealed class PlanCommand : CliCommand
{
    private readonly Argument<string?> _file = new("FILE")
    {
        Description = "The experiment, in YAML or JSON.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string?> _procedure = new("--procedure")
    {
        Description = "Plan one procedure with other options, as in '{name: rinott, first_stage: 50}'.",
    };
    private readonly Option<int?> _pilot = new("--pilot")
    {
        Description =
            $"The most replications to spend on the pilot. By default {Pilot.DefaultReplications:N0}, or as many as take about {Pilot.DefaultSeconds} s.",
    };

    private readonly Option<int> _workers = OverrideOptions.Workers();
    private readonly OverrideOptions _overrides;

    public PlanCommand()
        : base("plan", "Predict the replications and time that each procedure would take.")
    {
        Arguments.Add(_file);
        Options.Add(_procedure);
        _overrides = new(this);
        Options.Add(_workers);
        Options.Add(_pilot);
        Subcommands.Add(new Constant());
    }

    protected override Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var file = parsed.GetValue(_file)
            ?? throw new InvalidInputException(
                "Name an experiment: 'rns plan FILE'. For a critical constant: 'rns plan constant NAME'."
            );
        var experiment = ExperimentReader.Load(
            file,
            _overrides.Read(parsed) with
            {
                Procedure = parsed.GetValue(_procedure),
            }
        );
        var pilot = parsed.GetValue(_pilot);
        if (experiment.Study.Model.IsExternal && pilot is null)
        {
            Terminal.Note(
                $"Running a pilot of about {Pilot.DefaultSeconds} s at most, or of {Pilot.LeastReplications} replications if those take longer."
            );
        }

        var plan = Planner.Plan(experiment.Study, parsed.GetValue(_workers), pilot, interrupt);
        if (json)
        {
            Terminal.WriteJson(plan);
        }
        else
        {
            Terminal.Write(string.Join("\n\n", Paragraphs(experiment.Name, plan)));
        }

        return Task.FromResult(ExitCode.Done);
    }

    private static IEnumerable<string> Paragraphs(string name, CostPlan plan)
    {
        yield return $"{name}: {Words.Question(plan.Systems, plan.Delta, plan.Confidence, plan.Budget)}";
        yield return Terminal.Table([
            [
                "",
                "procedure",
                "guarantee",
                "replications",
                $"time on {Words.Count(plan.Workers, "worker")}",
                "if all systems tie",
            ],
            .. plan.Procedures.Select(cost =>
                new[]
                {
                    cost.Procedure == plan.Procedure ? "*" : "",
                    cost.Procedure,
                    Json.Word(cost.Guarantee),
                    Rough(cost.Replications) + (cost.Replications > plan.Budget ? " (over budget)" : ""),
                    cost.Seconds < 0.1 ? "under 0.1 s"
                    : cost.Seconds > 3e9 ? "centuries"
                    : Words.Duration(cost.Seconds),
                    Rough(cost.ReplicationsIfAllTie),
                }
            ),
        ]);
        yield return Outcome.Wrap(
            $"* is what 'rns run' would use. The pilot took {Words.Count(plan.Pilot.Replications, "replication")} of {Words.Count(plan.Pilot.Systems, "system")} "
                + $"and {Words.Duration(plan.Pilot.Seconds)}. "
                + (
                    plan.Basis == PlanBasis.Pilot
                        ? "Systems that it could not tell apart count as ties, so predictions lean high."
                        : "Means and variances are the model's own."
                )
                + " Times count the model alone."
        );
        if (plan.Unsuitable.Count > 0)
        {
            // Procedures that are refused in the same words, but for their name, share a paragraph.
            yield return "Not suitable:\n"
                + string.Join(
                    '\n',
                    plan.Unsuitable.GroupBy(
                            each => each.Reasons[0].Replace($"'{each.Procedure}'", "it", StringComparison.Ordinal),
                            each => each.Procedure
                        )
                        .Select(same =>
                            "  "
                            + Outcome
                                .Wrap($"{string.Join(", ", same)}: {same.Key}")
                                .Replace("\n", "\n    ", StringComparison.Ordinal)
                        )
                );
        }

        if (Theory(plan).ToList() is { Count: > 0 } theory)
        {
            yield return "Theory, in replications (limits and bounds, not predictions):\n" + Terminal.Table(theory);
        }

        foreach (var warning in plan.Warnings)
        {
            yield return Outcome.Wrap($"Warning: {warning}");
        }
    }

    private static IEnumerable<string[]> Theory(CostPlan plan)
    {
        var sizes = plan.Asymptotic;
        (string What, double? Replications)[] rows =
        [
            ("bechhofer, for many systems", sizes?.Bechhofer),
            ($"dudewicz-dalal, with a first stage of {sizes?.FirstStage}", sizes?.DudewiczDalal),
            ($"rinott, with the same: {sizes?.RelativeEfficiency:F3} times as many", sizes?.Rinott),
            ($"either, with the best first stage of {sizes?.BestFirstStage}", sizes?.AtBestFirstStage),
            ("dudewicz-dalal, if variances were known", sizes?.DudewiczDalalKnownVariances),
            ("rinott, if variances were known", sizes?.RinottKnownVariances),
            ("successive-elimination, on average at most", plan.EliminationBound?.ExpectedReplicationsAtMost),
            ("the leading term of that bound", plan.EliminationBound?.LeadingTerm),
        ];
        return rows.Where(row => row.Replications is not null)
            .Select(row => new[] { row.What, Rough(row.Replications!.Value) });
    }

    /// <summary>Three digits, as no prediction has more.</summary>
    private static string Rough(double count)
    {
        var unit = Math.Pow(10, Math.Max(0, Math.Floor(Math.Log10(count)) - 2));
        return count < 1e15 ? $"{Math.Round(count / unit) * unit:N0}" : $"{count:0.00e0}";
    }

    private sealed class Constant : CliCommand
    {
        private readonly Argument<string> _name = new("NAME")
        {
            Description = string.Join(
                "\n",
                CriticalConstant.All.Select(constant => $"{constant.Name}: {constant.Description}")
            ),
        };
        private readonly Option<int> _systems = new("--systems")
        {
            Description = "How many systems there are.",
            Required = true,
        };
        private readonly Option<int> _top = new("--top")
        {
            Description = "How many are selected.",
            DefaultValueFactory = _ => 1,
        };
        private readonly Option<int?> _firstStage = new("--first-stage")
        {
            Description = "Replications of each system in the first stage.",
        };
        private readonly Option<double> _confidence = new("--confidence")
        {
            Description = "The probability with which the guarantee holds.",
            DefaultValueFactory = _ => 0.95,
        };

        public Constant()
            : base("constant", "Compute a procedure's critical constant.")
        {
            Arguments.Add(_name);
            foreach (var option in new Option[] { _systems, _top, _firstStage, _confidence })
            {
                Options.Add(option);
            }
        }

        protected override Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
        {
            var value = CriticalConstant
                .Named(parsed.GetValue(_name)!)
                .Value(
                    parsed.GetValue(_systems),
                    parsed.GetValue(_top),
                    parsed.GetValue(_firstStage),
                    parsed.GetValue(_confidence)
                );
            if (json)
            {
                Terminal.WriteJson(new { Format = 1, Value = value });
            }
            else
            {
                Terminal.Write($"{value:G8}");
            }

            return Task.FromResult(ExitCode.Done);
        }
    }
}
