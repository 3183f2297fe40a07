using RnS.Engine;
using RnS.Streams;

namespace RnS.Testing.Battery;

/// <summary>
/// A selection at its hardest: the last <c>top</c> systems lead all others by just over delta. So they alone are good
/// picks, and they never win a tie by name.
/// </summary>
/// <param name="Name">What the outputs are, in a few words.</param>
/// <param name="Systems">How many systems there are.</param>
/// <param name="Delta">The smallest difference that matters.</param>
/// <param name="Best">The noise of the best systems.</param>
/// <param name="Rivals">The noise of the others.</param>
internal sealed record BatteryCase(string Name, int Systems, double Delta, Noise Best, Noise Rivals)
{
    private const double LeadInDeltas = 1.001;

    public BatteryCase(string name, int systems, double delta, Noise all)
        : this(name, systems, delta, all, all) { }

    public SelectionOptions Options { get; init; } = Known.Options("race");

    /// <summary>The rivals' mean.</summary>
    public double Level { get; init; }

    /// <summary>Noise that all systems share. It turns common random numbers on.</summary>
    public Noise? Common { get; init; }

    /// <summary>Further shared noise, to which the best systems are immune.</summary>
    public Noise CommonToRivals { get; init; } = Noise.None;

    /// <summary>Gives the output of a system, by its number, in place of its mean and noise.</summary>
    public Func<int, Random, double>? Output { get; init; }

    /// <summary>Whether CI runs it too.</summary>
    public bool IsQuick { get; init; }

    /// <summary>
    /// Whether nothing is promised: no other system shows its event, which is rarer than <c>rare</c> or is a gain of a
    /// system that can be dropped early.
    /// </summary>
    public bool IsBeyondReach { get; init; }

    public double Alpha => 1 - Options.Confidence;

    public Study Study()
    {
        var options = Options with { Delta = Delta };
        options = Common is null ? options : options with { CommonRandomNumbers = true };
        return Synthetic.Study(options, Systems, Output ?? Draw);
    }

    public bool IsGood(int system) => system >= Systems - Options.Top;

    public Trials Run(int trials) => Trials.Run(Study(), trials, IsGood);

    private double Draw(int system, Random random)
    {
        var lead = (Options.Goal == Goal.Maximize ? LeadInDeltas : -LeadInDeltas) * Delta;
        var mean = IsGood(system) ? Level + lead : Level;
        var noise = IsGood(system) ? Best : Rivals;
        if (Common is null)
        {
            return mean + noise.Draw(random);
        }

        // All systems get the same stream. Each takes a seed of its own from it, after the shared noise.
        var shared = Common.Draw(random);
        var ofRivals = CommonToRivals.Draw(random);
        shared += IsGood(system) ? 0 : ofRivals;
        var own = new StreamFamily(random.NextInt64(), system, "own", false).Open(0);
        return mean + shared + noise.Draw(new RandomStream(own));
    }
}
