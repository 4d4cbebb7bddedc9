#include "commands.hpp"

#include <array>

namespace imrep::cli {

std::span<const Command> commands() {
  static constexpr std::array list{
      Command{"identify", run_identify, "Find a model of a plant from its measured records",
              "imrep identify run.csv -o plant.json\n"
              "imrep identify a.csv b.csv --inputs valve --outputs level,flow -o plant.json\n"
              "imrep identify step.csv --form fopdt -o plant.json\n"
              "logger | imrep identify - --stream --dt 0.001 -o plant.json"},

      Command{"show", run_show, "Print the summary of a model",
              "imrep show plant.json\n"
              "imrep show plant.json --json"},

      Command{"validate", run_validate, "Score a model on a record",
              "imrep validate plant.json other_run.csv\n"
              "imrep validate plant.json second_half.csv --after first_half.csv --horizon 1,10"},

      Command{"report", run_report, "Write a model and its fit as one HTML page",
              "imrep report plant.json run.csv -o plant.html"},

      Command{"simulate", run_simulate, "Compute a model's response to an input",
              "imrep simulate plant.json input.csv -o response.csv"},

      Command{"predict", run_predict, "Compute the trajectory w = M(d/dt) l of a latent signal",
              "imrep predict plant.json --sine 1:0.5,0.2:2.1:1 --duration 16 --dt 0.01 -o w.csv\n"
              "imrep predict plant.json --spline points.csv --dt 0.01 --derivatives 1 -o w.csv\n"
              "imrep predict plant.json --measured run.csv -o latent.csv"},

      Command{"plan", run_plan, "Find the input that moves the output from rest to rest",
              "imrep plan plant.json --from 0 --to 1 --duration 5 --dt 0.01 -o move.csv\n"
              "imrep plan plant.json --to 1 --input-min -2 --input-max 2 --dt 0.01 -o fastest.csv"},

      Command{"forecast", run_forecast, "Continue a record under its future inputs, with 95% bands",
              "imrep forecast plant.json run.csv -o future.csv\n"
              "imrep forecast plant.json run.csv --ahead 60 -o future.csv"},

      Command{
          "tune", run_tune, "Find robust PI or PID gains",
          "imrep tune plant.json\n"
          "imrep tune plant.json --type pi --ms 1.4 --dt 0.5 --report loop.html\n"
          "imrep tune plant.json --current 0.6,0.035 --input-min 0 --input-max 100 --code pid.c"},

      Command{"control", run_control, "Run a predictive controller that keeps within limits",
              "imrep control plant.json --dt 0.5 --input-min 0 --input-max 100\n"
              "imrep control plant.json --dt 0.5 --plant other.json --to 60 --report trial.html\n"
              "imrep control plant.json --dt 0.5 --input-min 0 --input-max 100 --code loop.c"},

      Command{"export", run_export, "Write a model in a form that other tools take",
              "imrep export plant.json -o plant.mat\n"
              "imrep export plant.json --dt 0.1 -o discrete.json\n"
              "imrep export plant.json -o bode.csv"},

      Command{"inspect", run_inspect, "Say how a data file is understood", "imrep inspect run.csv"},

      Command{"excite", run_excite, "Design the input of an experiment",
              "imrep excite --duration 60 --dt 0.01 -o input.csv"},

      Command{"diff", run_diff, "Differentiate noisy signals",
              "imrep diff run.csv -o derivatives.csv"},

      Command{"pencil", run_pencil, "Find the Kronecker structure of the pencil sE - A",
              "imrep pencil E.txt A.txt --json\n"
              "imrep pencil E.txt A.txt --tolerance 1e-6 --cuts --null-basis"},

      Command{"realise", run_realise, "Make a model, with its image, from known A, B, C and D",
              "imrep realise A.txt B.txt C.txt -o plant.json\n"
              "imrep realise A.txt B.txt C.txt -D D.txt --delay 0.5 -o plant.json"},
  };
  return list;
}

}  // namespace imrep::cli
