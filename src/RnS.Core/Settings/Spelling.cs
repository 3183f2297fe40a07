namespace RnS.Settings;

/// <summary>Finds the word that a user probably meant.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean 'x'?" for a near miss, and otherwise the list of choices.</summary>
    public static string Suggest(string typed, IEnumerable<string> choices)
    {
        var all = choices.ToList();
        var word = typed.Length > 64 ? typed[..64] : typed;
        var nearest = all.MinBy(choice => Distance(word, choice));
        return nearest is null ? "There are none to choose from."
            : Distance(word, nearest) <= Math.Max(2, word.Length / 3) ? $"Did you mean '{nearest}'?"
            : $"The choices are: {string.Join(", ", all.Take(30))}{(all.Count > 30 ? ", …" : ".")}";
    }

    /// <summary>Levenshtein's distance, ignoring letter case.</summary>
    private static int Distance(string a, string b)
    {
        var row = Enumerable.Range(0, b.Length + 1).ToArray();
        for (var i = 1; i <= a.Length; i++)
        {
            var diagonal = row[0];
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var change = diagonal + (char.ToLowerInvariant(a[i - 1]) == char.ToLowerInvariant(b[j - 1]) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(change, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[b.Length];
    }
}
