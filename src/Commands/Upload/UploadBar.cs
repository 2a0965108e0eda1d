using Logherd.Client;
using Spectre.Console;

namespace Logherd.Commands.Upload;

/// <summary>The progress bar of an upload, on a terminal only.</summary>
internal sealed class UploadBar(ProgressTask bar) : IProgress<UploadProgress>
{
    public static Task<UploadResult> ShowAsync(ClientCall call, IReadOnlyList<UploadFile> files, UploadOptions options)
    {
        if (!call.Printer.IsTerminal)
        {
            return UploadAsync();
        }

        return call.Printer.OpenTerminal()
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(), new ProgressBarColumn(), new DownloadedColumn(), new TransferSpeedColumn())
            .StartAsync(display =>
            {
                options.Progress = new UploadBar(display.AddTask("Uploading"));
                return UploadAsync();
            });

        Task<UploadResult> UploadAsync() => call.Client.UploadAsync(files, options, call.Cancellation);
    }

    public void Report(UploadProgress value)
    {
        bar.Description = $"{value.FilesDone} of {value.TotalFiles} files";
        bar.MaxValue = Math.Max(value.TotalBytes, 1);
        bar.Value = value.BytesDone;
    }
}
