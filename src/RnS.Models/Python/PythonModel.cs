using RnS.Modelling;
using RnS.Models.Commands;
using RnS.Models.Processes;
using RnS.Settings;

namespace RnS.Models.Python;

/// <summary>
/// A user's Python function. It runs as a long-lived command, in a script of ours that speaks the protocol for it.
/// </summary>
internal sealed class PythonModel(PythonSpec python) : CommandModel(AsCommand(python))
{
    private const string Script = "_worker.py";

    private readonly Lazy<IReadOnlyList<string>> _interpreter = new(
        () => python.Interpreter ?? [PythonLocator.Find(ProgramSearch.Here, python.Directory)],
        LazyThreadSafetyMode.PublicationOnly
    );

    public override string ProtocolAdvice => "The function must return, and must not wait for input.";

    public override bool GetsLongSeed => false;

    public static PythonModel? Open(PythonSpec spec, List<ValidationError> errors)
    {
        if (!File.Exists(Path.Combine(spec.Directory, spec.File)))
        {
            errors.Add(new("model.python", $"There is no file '{spec.File}' in {spec.Directory}."));
            return null;
        }

        return new(spec);
    }

    public override ISimulator CreateSimulator(SimulatorSetup setup) => new Simulator(this, python, setup);

    protected override IEnumerable<string> InputFiles() => [python.File];

    /// <summary>Its arguments only name the model in messages; the simulator supplies the real ones.</summary>
    private static CommandSpec AsCommand(PythonSpec python) =>
        new([$"{python.File}:{python.Function}"], python.Directory)
        {
            Timeout = python.Timeout,
            Retries = python.Retries,
            IsDeterministic = python.IsDeterministic,
            Files = python.Files,
        };

    private sealed class Simulator(PythonModel model, PythonSpec python, SimulatorSetup setup)
        : JsonLinesSimulator(model, setup)
    {
        private ScratchFolder? _folder;

        public override void Dispose()
        {
            base.Dispose();
            _folder?.Dispose();
        }

        /// <summary>
        /// Python imports from its script's folder, so the script gets a folder that no other user can write to. It
        /// is written for each child, as the system may clear old temporary files during a long run.
        /// </summary>
        protected override IReadOnlyList<string> PrepareCommand()
        {
            var interpreter = model._interpreter.Value;
            _folder?.Dispose();
            _folder = new();

            var script = Path.Combine(_folder.Path, Script);
            using var source = typeof(PythonModel).Assembly.GetManifestResourceStream(Script)!;
            using var target = File.Create(script);
            source.CopyTo(target);
            return [.. interpreter, script, python.File, python.Function];
        }
    }
}
