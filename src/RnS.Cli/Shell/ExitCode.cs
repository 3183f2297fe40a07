namespace RnS.Cli.Shell;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Other = 1;
    public const int BadInput = 2;
    public const int ModelFailed = 3;
    public const int Stopped = 4;
}
