using System.CommandLine;
using System.CommandLine.Parsing;
using RnS.Settings;

namespace RnS.Cli.Shell;

/// <summary>
/// Says what is wrong with a command line in a user's words, where the parser would name .NET types or blame the wrong
/// word.
/// </summary>
internal static class Usage
{
    /// <summary>Empty for a line that may be run.</summary>
    public static IReadOnlyList<string> Problems(ParseResult parsed)
    {
        // The parser takes a comma for a thousands separator, and would read a delta of 0,5 as 5.
        var commas = parsed
            .CommandResult.Children.OfType<OptionResult>()
            .Where(given => IsReal(given.Option) && given.Tokens.Any(token => token.Value.Contains(',')));
        List<string> problems = [.. parsed.Errors.Select(Reword).Union(commas.Select(NotANumber))];
        if (problems.Count == 0)
        {
            return problems;
        }

        var command = parsed.CommandResult.Command;
        var help = $"See 'rns {CommandPath(parsed.CommandResult)}--help'.";
        if (command is RootCommand && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
        {
            var suggestion = Spelling.Suggest(word, command.Subcommands.Select(known => known.Name));
            return [$"There is no command '{word}'. {suggestion}", help];
        }

        // An unknown flag may have been taken for the file, which makes the words after it look wrong.
        var arguments = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);
        var unknownFlag = arguments
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault(token => token.StartsWith("--", StringComparison.Ordinal));
        if (unknownFlag is not null)
        {
            var flag = unknownFlag.Split('=')[0];
            var flags = command
                .Options.Where(option => !option.Hidden)
                .Append(CliCommand.JsonOption)
                .Select(option => option.Name)
                .Distinct();
            return [$"There is no flag '{flag}'. {Spelling.Suggest(flag, flags)}", help];
        }

        return [.. problems, help];
    }

    private static string CommandPath(SymbolResult? result) =>
        result is CommandResult { Parent: not null } named ? $"{CommandPath(named.Parent)}{named.Command.Name} " : "";

    private static string Reword(ParseError error)
    {
        var symbol = error.SymbolResult is ArgumentResult { Parent: OptionResult owner } ? owner : error.SymbolResult;
        if (
            symbol is OptionResult { Tokens.Count: 1 } given
            && error.Message.StartsWith("Cannot parse", StringComparison.Ordinal)
        )
        {
            return NotANumber(given);
        }

        if (symbol is ArgumentResult { Tokens.Count: 0 } missing)
        {
            return $"{missing.Argument.Name} is missing. {missing.Argument.Description}";
        }

        // The parser lists allowed values on lines of their own.
        return error
            .Message.Replace(":\n\t", ": ", StringComparison.Ordinal)
            .Replace("\n\t", ", ", StringComparison.Ordinal);
    }

    private static bool IsReal(Option option) => option is Option<double> or Option<double?>;

    private static string NotANumber(OptionResult given)
    {
        var expected = IsReal(given.Option) ? "a number such as 0.5" : "a whole number";
        return $"{given.Option.Name} must be {expected}, not '{given.Tokens[^1].Value}'.";
    }
}
