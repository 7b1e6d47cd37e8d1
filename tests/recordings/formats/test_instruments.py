"""The text that oscilloscopes, loggers and phone apps export, each in its maker's layout."""

import pytest

from tests.recordings.planted import Y, assert_planted, beside, commas, rows

TEK = "Model,MDO3024\nFirmware Version,1.26\n\nWaveform Type,ANALOG,\nHorizontal Units,s,s\n"
TEK += "Horizontal Scale,0.2,0.2\nSample Interval,0.01,0.01\nRecord Length,200,200\nGating,0.0% to 100.0%,\n"
TEK += "Probe Attenuation,1,1\nVertical Units,V,A\nVertical Offset,0,0\nVertical Scale,5,1\n,,\n,,\nLabel,,\n"
TDS = ["Record Length,2.000000e+02,", "Sample Interval,1.000000e-02,", "Trigger Point,0.0e+00,", ",,"]
TDS += [
    "Source,CH2,",
    "Vertical Units,V,",
    "Vertical Scale,5.0e+00,",
    "Horizontal Units,s,",
    "Yzero,0.0e+00,",
]
DPO = ['"Record Length",200,"Points"', '"Sample Interval",1e-002,s', '"Trigger Point",0,"Samples"', '"",,']
SIGLENT = "Record Length,Analog:200\nSample Interval,CH1:1.000000E-02\nVertical Units,CH1:V,\n"
SIGLENT += "Vertical Scale,CH1:5.00,\nHorizontal Units,ms\nModel Number,SDS1104X-E\nSource,CH1\n"
INSTEK = "Format,1.0B,\nMemory Length,200,\nSource,CH1,\nVertical Units,V,\nVertical Scale,5.000e+00,\n"
INSTEK += "Horizontal Units,S,\nSampling Period,1.000e-02,\nTime,05-Mar-24 14:05:07,\n"
VERNIER = (
    "Vernier Format 2\nspring.cmbl 3/5/2024 14:05:07 .\nRun 1\nTime\tPosition\tForce\nt\tx\tF\ns\tm\tN\n\n"
)

# The text, and the planted signal's name and unit. A start time follows where it is not zero.
EXPORTS = {
    "Tektronix TDS": (beside(TDS, "  {t:015.12f}, {x:09.5f},"), "CH2", "V"),
    "Tektronix TDS under a title": ("Lab 3\n\n" + beside(TDS, "{t},{x},"), "CH2", "V"),
    "Tektronix DPO7000": (beside(DPO, "{t:.8e},{x:.7e}"), "5", ""),
    "Tektronix MDO": (TEK + "TIME,CH1,CH2\n" + rows("{t:.4e},{y},{x}"), "CH2", "A"),
    "Tektronix 5 Series": (
        "Model,MSO54\nChannel,CH1,,Channel,CH2\nHorizontal Units,s,,Horizontal Units,s\n"
        "Sample Interval,1.0e-02,,Sample Interval,1.0e-02\nRecord Length,200,,Record Length,200\n"
        "Vertical Units,V,,Vertical Units,A\n,,,,\nTIME,CH1,,TIME,CH2\n" + rows("{t:.8e},{y},,{t:.8e},{x}"),
        "CH2", "A",
    ),
    "Tektronix with times rounded by Excel": (TEK + "TIME,CH1,CH2\n" + rows("{t:.1E},{x},{y}"), "CH1", "V"),
    "Tektronix TDS3000": (rows("{t:.4e},{x}"), "2", ""),
    "Rigol DS1000E": ("X,CH1,CH2,\nSecond,Volt,Volt,\n" + rows("{t:.5e},{x},{y},"), "CH1", "Volt"),
    "Rigol DS1000Z": (
        "X,CH1,Start,Increment,\nSequence,Volt,-1.000000e+00,1.000000e-02\n" + rows("{k},{x:e},"),
        "CH1", "Volt", -1,
    ),
    "Rigol DS2000": (
        "X,CH1,CH2,Start,Increment,\nSequence,VOLT,VOLT,-1.0e+00,1.0e-02,\n" + rows("{k},{x:e},{y:e},"),
        "CH1", "VOLT", -1,
    ),
    "Rigol MSO5000": ("Time(s),CH1(V),CH2(V)\n" + rows("{t:+E},{x:+E},{y:+E}"), "CH1(V)", "V"),
    "Rigol MSO5000 without times": ("CH1(V),t0 = -1s, tInc = 0.01s,\n" + rows("{x:+E},,"), "CH1(V)", "V", -1),
    "Rigol DHO": (
        "CH1V,CH2V,t0 =-1.000000e+00, tInc = 1.000000e-02,\n" + rows("{x:e},{y:e},,"),
        "CH1V", "V", -1,
    ),
    "Keysight InfiniiVision": (
        "x-axis,1,2\nsecond,Volt,Volt\n-20.0E-03,,\n-10.0E-03,,\n" + rows("{t:+E},{y:+E},{x:+E}"),
        "2", "Volt",
    ),
    "Keysight with one channel": ("x-axis,3\nsecond,Volt\n" + rows("{t:+E},{x:+E}"), "3", "Volt"),
    "Keysight with no units": ("x-axis,1\n" + rows("{t:+E},{x:+E}"), "1", ""),
    "Keysight Infiniium": (
        ",Channel 1\nRevision:,0\nType:,interpolation\nStart:,0\nPoints:,200\nCount:,1\nXDispRange:,2.0E+00\n"
        "XInc:,1.0E-02\nXOrg:,0.0E+00\nXUnits:,second\nYDispRange:,4.0E+01\nYInc:,1.0E-04\nYUnits:,Volt\n"
        "Date:,5 MAR 2024\nTime:,14:05:07:12\nMax Bandwidth:,1.0E+09\nData:,\n" + rows("{t:E},{x:E}"),
        "2", "Volt",
    ),
    "Keysight BenchLink": (
        "Name:,Data Instr\nTotal Channels:,1\nScan,Time,101 (VDC),Alarm 101\n"
        + rows("{k},3/5/2024 {clock},{x},0").replace(":07.", ":07:").replace(":08.", ":08:"),
        "101 (VDC)", "VDC",
    ),
    "PicoScope": ("Time,Channel A\n(ms),(mV)\n\n" + rows("{ms}.00000000,{x:.8f}"), "Channel A", "mV"),
    "PicoScope in German": ("Zeit;Kanal A\n(us);(V)\n\n" + commas(rows("{us}.0000;{x:.8f}")), "Kanal A", "V"),
    "PicoScope as text": (
        "Temps\tCanal A\tCanal B\n(s)\t(V)\t(V)\n\n" + commas(rows("{t}\t{x}\t{y}")), "Canal A", "V",
    ),
    "Siglent SDS1000X-E": (SIGLENT + "Second,Value\n" + rows("{t:.11f},{x}"), "2", "V"),
    "Siglent with two channels": (
        "Source,CH1,CH2\nSecond,Volt,Volt\n" + rows("{t:.11f},{y},{x}"), "CH2", "Volt",
    ),
    "Siglent with no names": (
        "Record Length,Analog:200\nSample Rate,100.0\nVertical Scale,CH1: 5.00\nHorizontal Scale, 0.20000\n"
        "Second,Volt\n" + rows("{t:.11f},{x}"),
        "2", "Volt",
    ),
    "Siglent SDS1000CML": (
        "Record Length,200,,Source,CH1,CH2\nSample Interval,CH1:0.01 CH2:0.01,,Second,Volt,Volt\n"
        + beside(["Vertical Unit,CH1:V CH2:V,", "Horizontal Scale,0.2,"], "{t:.8f},{y},{x}"),
        "CH2", "Volt",
    ),
    "LeCroy": (
        "LECROYWS3024,12345,Waveform\nSegments,1,SegmentSize,200\nSegment,TrigTime,TimeSinceSegment1\n"
        "#1,05-Mar-2024 14:05:07,0\nTime,Ampl\n" + rows("{t},{x}"),
        "Ampl", "",
    ),
    "Rohde & Schwarz RTB": ("in s,C1 in V\n" + rows("{t:.5E},{x:.5E}"), "C1 in V", "V"),
    "Rohde & Schwarz HMO": ("[s],CH1[V]\n" + rows("{t:.5E},{x:.5E}"), "CH1[V]", "V"),
    "GW Instek": (INSTEK + "Mode,Detail,\nWaveform Data,\n" + rows("{t:e},{x:e},"), "2", "V"),
    "GW Instek in screen steps": (INSTEK + "Mode,Fast,\nWaveform Data,\n" + rows("{x},"), "1", ""),
    "Owon": (
        "Channel  :,CH1\nFrequency:,F=4.77Hz\nProbe attenuation:,1X\nVoltage per ADC value:,0.31250mV\n"
        "Time interval :,10.00000mS\n\nindex,CH1_Voltage(mV)\n" + rows("{k},{x}"),
        "CH1_Voltage(mV)", "mV",
    ),
    "Digilent WaveForms": (
        "#Digilent WaveForms Oscilloscope Acquisition\n#Date Time: 2024-03-05 14:05:07.123\n"
        "#Sample rate: 100Hz\n#Samples: 200\n\nTime (s),Channel 1 (V)\n" + rows("{t},{x}"),
        "Channel 1 (V)", "V",
    ),
    "Logger Pro": (
        '"Run 1: Time (s)","Run 1: Force (N)","Latest: Time (s)","Latest: Force (N)"\n'
        + rows("{k},{y},{t},{x}", 0, 50) + rows(",,{t},{x}", 50),
        "Latest: Force (N)", "N",
    ),
    "Logger Pro as text": (VERNIER + rows("{t}\t{x}\t{y}"), "Position", "m"),
    "Graphical Analysis": ("Data Set 1:Time(s),Data Set 1:Force(N)\n" + rows("{t},{x}"), "2", "N"),
    "Capstone": (
        '"Date and Time Run #1";"Time (s) Run #1";"Angle (rad) Run #1";'
        '"Date and Time Run #2";"Time (s) Run #2";"Angle (rad) Run #2"\n'
        + commas(rows("03/05/2024 {clock};{k};{y};03/05/2024 {clock};{t};{x}", 0, 50))
        + commas(rows(";;;03/05/2024 {clock};{t};{x}", 50)),
        "Angle (rad) Run #2", "rad",
    ),
    "Capstone with runs above": (
        "Run #1\tRun #1\tRun #2\tRun #2\nTime (s)\tAngle (rad)\tTime (s)\tAngle (rad)\n"
        + rows("{k}\t{y}\t{t}\t{x}"),
        "4", "rad",
    ),
    "CASSY Lab": (
        'MIN=0\t-15\t0\nMAX=2\t15\t5\nSCALE=1\t1\t1\nDEC=2\t4\t4\nDEF="Zeit" t / ms\t'
        '"Weg" s_A1 / cm\t"Kraft" F / N\n'
        + commas(rows("{ms}\t{x}\tNAN", 0, 2) + rows("{ms}\t{x}\t{y}", 2)),
        "2", "cm",
    ),
    "Tracker": ("mass_A\nt\tx\ty\n" + rows("{t:.9E}\t{x:.9E}\t{y:.9E}"), "x", ""),
    "Tracker with two masses": (
        "#multi:\n,mass A,,mass B,\nt,x,y,x,y,\n" + rows("{t:E},{y},{y},{x},{y},"), "4", "",
    ),
    "phyphox with decimal commas": (
        '"Time (s)";"Acceleration x (m/s^2)"\n' + commas(rows("{t:.9E};{x:.9E}")), "2", "m/s^2",
    ),
    "Physics Toolbox": ("time,gFx,gFy,\n" + rows("{clock},{x},{y},").replace("7.", "7:", 1), "gFx", ""),
    "Sensor Logger": ("time,seconds_elapsed,z,y\n" + rows("170964750{ms:04}000000,{t},{x},{y}"), "z", ""),
    "Science Journal": ("timestamp,AccX\n" + rows("170964750{ms:04},{x}"), "AccX", "", 1709647500),
    "Gulf Coast logger": (
        ";Title, a logger, X16\n;Start_time, 2024-03-05, 14:05:07.000\n;SampleRate, 100,Hz\n"
        ";Headers, time,Ax,Ay\n" + rows("{t:.3f},{x},{y}") + ";shutdown: switched off\n",
        "Ax", "",
    ),
    "Campbell logger": (
        '"TOA5","rig","CR1000","1234"\n"TIMESTAMP","RECORD","Load"\n"TS","RN","kN"\n"","","Smp"\n'
        + rows('"2024-03-05 {clock}",{k},{x}'),
        "Load", "kN",
    ),
    "LabVIEW graph": ("Time - Plot 0\tAmplitude - Plot 0\n" + rows("{t}\t{x}"), "Amplitude - Plot 0", ""),
    "LabVIEW waveform": (
        "waveform\t[0]\nt0\t05/03/2024  14:05:07.000000\ndelta t\t0.010000\n\ntime\tY[0]\n"
        + rows("05/03/2024  {clock}000\t{x:E}"),
        "Y[0]", "",
    ),
    "LabVIEW array, a row a channel": (
        rows("{t}").replace("\n", "\t") + "\n" + rows("{x}").replace("\n", "\t"),
        "2", "",
    ),
    "catman": (
        "HBM_CATMAN_DATAFILE_40\n\n05.03.2024\n14:05\nCHANNELS: 2\nSEPARATOR: 9\nMAXLINES: 200\n\n"
        "Time  1 - default sample rate CH=1\tBeam CH=2\ns\tµm/m\n05.03.24 14:05:07\t05.03.24 14:05:07\n"
        "T0 =24.03.05 14:05:07\tT0 =24.03.05 14:05:07\ndt =10 ms\tdt =10 ms\n\n" + commas(rows("{t}\t{x}")),
        "Beam CH=2", "µm/m",
    ),
    "numpy.savetxt": ("# time (s) x (mm)\n" + rows("{t:.18e} {x:.18e}"), "x (mm)", "mm"),
    "pandas": (",t,x\n" + rows("{k},{t},{x}"), "x", ""),
    "R": ('"t" "x"\n' + rows('"{k}" {t} {x}'), "x", ""),
    "PLX-DAQ": ("CLEARDATA\nLABEL,Time,millis,Load\n" + rows("DATA,TIME,{ms},{x}"), "Load", ""),
}  # fmt: skip


@pytest.mark.parametrize("maker", EXPORTS)
def test_an_export_gives_the_planted_signal_with_its_name_unit_and_times(maker, opened):
    text, name, *unit_and_start = EXPORTS[maker]
    recording = opened(text.replace("\n", "\r\n"))
    assert_planted(recording[name], *unit_and_start)
    assert not recording.warnings and not recording.gaps


def test_samples_beyond_the_range_of_a_scope_are_reported_as_clipping(opened):
    for mark in ("∞", "-Infinity", "9.9E+37"):
        recording = opened(
            "Time,A\n(s),(V)\n" + rows("{t},{x}", 0, 90) + f"0.9,{mark}\n" + rows("{t},{x}", 91)
        )
        assert [w.code for w in recording.warnings] == ["clipped"] and len(recording["A"].values) == 199


def test_runs_saved_one_below_another_each_keep_their_own_names_and_times(opened):
    second = VERNIER.replace("Run 1", "Run 2").replace("Position\tForce", "Force\tAngle")
    recording = opened(
        VERNIER + rows("{t}\t{x}\t{y}") + second.replace("m\tN", "N\trad") + rows("{t}\t{y}\t{x}")
    )
    assert_planted(recording["Position"], "m")
    assert_planted(recording["Angle"], "rad")
    assert_planted(recording["Run 2/Force"], "N", values=Y)
