using System.Text;
using RnS.Modelling;
using RnS.Streams;

namespace RnS.Models.Assemblies;

/// <summary>
/// Standard output holds RnS's answer, so what a model in this process prints there is sent to standard error.
/// </summary>
internal sealed class ModelConsole(TextWriter output) : TextWriter
{
    private static readonly AsyncLocal<bool> InModel = new();

    static ModelConsole() => Console.SetOut(new ModelConsole(Console.Out));

    public override Encoding Encoding => output.Encoding;

    private TextWriter Target => InModel.Value ? Console.Error : output;

    public static ISimulator Divert(ISimulator simulator) => new Diverted(simulator);

    public override void Write(char value) => Target.Write(value);

    public override void Write(string? value) => Target.Write(value);

    public override void Write(char[] buffer, int index, int count) => Target.Write(buffer, index, count);

    public override void Flush() => Target.Flush();

    private readonly struct Scope : IDisposable
    {
        public Scope() => InModel.Value = true;

        public void Dispose() => InModel.Value = false;
    }

    private sealed class Diverted(ISimulator simulator) : ISimulator
    {
        public void Run(
            SimulatedSystem system,
            in StreamFamily streams,
            long first,
            Span<double> values,
            CancellationToken cancellation
        )
        {
            using var scope = new Scope();
            simulator.Run(system, streams, first, values, cancellation);
        }

        public void Dispose()
        {
            using var scope = new Scope();
            simulator.Dispose();
        }
    }
}
