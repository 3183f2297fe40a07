using CsCheck;

namespace RnS.Testing;

/// <summary>
/// Property checks that try the same cases on every run. CsCheck's own <c>seed</c> fixes only the first case.
/// </summary>
internal static class Seeded
{
    public static void Check<T>(this Gen<T> generator, Func<T, bool> holds, int cases) =>
        generator.Check(
            drawn =>
            {
                if (!holds(drawn))
                {
                    throw new InvalidOperationException($"It does not hold for {CsCheck.Check.Print(drawn)}.");
                }
            },
            cases
        );

    public static void Check<T>(this Gen<T> generator, Action<T> assert, int cases)
    {
        var random = new PCG(1, 1);
        for (var i = 0; i < cases; i++)
        {
            assert(generator.Generate(random, null, out _));
        }
    }
}
