"""Recordings as people have them: a file name, and the options with which ffmpeg makes it."""

ENCODINGS = {
    "8 bit.wav": "-c:a pcm_u8", "24.wav": "-c:a pcm_s24le -ar 96000", "32.wav": "-c:a pcm_s32le -ar 192000",
    "float.WAV": "-c:a pcm_f32le -ar 44100", "six channels.wav": "-ac 6 -metadata title=extra", "a.flac": "",
    "a.ogg": "", "a.opus": "", "Café Noël.MP3": "-ar 22050", "a.m4a": "-ar 44100", "a.webm": "",
    "video.mp4": "-f lavfi -i color=s=32x32:d=1 -c:v mpeg4", "right only.wav": "-af pan=stereo|c1=c0",
    "opposite.wav": "-af pan=stereo|c0=c0|c1=-1*c0", "quiet.wav": "-af volume=-30dB",
    "offset.wav": "-af volume=0.5,dcshift=0.3",
}  # fmt: skip
