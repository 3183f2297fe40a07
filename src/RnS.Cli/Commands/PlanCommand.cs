using System.CommandLine;
using RnS.Cli.Shell;
using RnS.Experiments.Files;
using RnS.Planning;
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
            "The most replications to spend on the pilot. "
            + $"By default {Pilot.DefaultReplications:N0}, or as many as take about {Pilot.DefaultSeconds} s.",
    };

    private readonly Option<int> _workers = OverrideOptions.Workers();
    private readonly EncodingOption _encoding = new();
    private readonly OverrideOptions _overrides;

    public PlanCommand()
        : base("plan", "Predict the replications and time that each procedure would take.")
    {
        Arguments.Add(_file);
        Options.Add(_procedure);
        _overrides = new(this);
        Options.Add(_encoding);
        Options.Add(_workers);
        Options.Add(_pilot);
        Subcommands.Add(new ConstantCommand());
    }

    protected override Task<int> RunAsync(ParseResult parsed, bool json, CancellationToken interrupt)
    {
        var file = parsed.GetValue(_file);
        if (file is null)
        {
            throw new InvalidInputException(
                "Name an experiment: 'rns plan FILE'. For a critical constant: 'rns plan constant NAME'."
            );
        }

        var overrides = _overrides.Read(parsed) with { Procedure = parsed.GetValue(_procedure) };
        var experiment = ExperimentReader.Load(file, overrides, _encoding.Read(parsed));
        var pilot = parsed.GetValue(_pilot);
        if (experiment.Study.Model.IsExternal && pilot is null)
        {
            Terminal.Note(
                $"Running a pilot of about {Pilot.DefaultSeconds} s at most, or of {Pilot.LeastReplications} "
                    + "replications if those take longer."
            );
        }

        var plan = Planner.Plan(experiment.Study, parsed.GetValue(_workers), pilot, interrupt);
        if (json)
        {
            Terminal.WriteJson(plan);
        }
        else
        {
            Terminal.WriteParagraphs(PlanSummary.Paragraphs(experiment.Name, plan));
        }

        return Task.FromResult(ExitCode.Done);
    }

    private sealed class ConstantCommand : CliCommand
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

        public ConstantCommand()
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
