-- Types whose bytes are not read as C would read them.
procedure Ranges is
   type Colour is (Red, Green, Blue);
   type Volts is delta 0.125 range 0.0 .. 100.0;
   type Year is range 2000 .. 2003;
   for Year'Size use 2;
   type Row is array (5 .. 7) of Integer;
   type By_Colour is array (Colour) of Integer;
   type Flags is array (1 .. 4) of Boolean;
   pragma Pack (Flags);
   type Shape (Round : Boolean := True) is record
      case Round is
         when True => Radius : Integer;
         when False => Side : Float;
      end case;
   end record;
   type Dated is record
      Made : Year;
      Count : Integer range 0 .. 7;
   end record;
   pragma Pack (Dated);
   function Size_Of (Text : String) return Integer is
   begin
      return Text'Length; -- in the function
   end Size_Of;
   Word : String (1 .. 5) := "hello";
   Hue : Colour := Green;
   Level : Volts := 1.5;
   Now : Year := 2002;
   Small : Integer range 1 .. 10 := 4;
   Numbers : Row := (1, 2, 3);
   Counts : By_Colour := (4, 5, 6);
   Bits : Flags := (True, False, True, True);
   Figure : Shape := (Round => False, Side => 2.5);
   Item : Dated := (Made => 2001, Count => 5);
   Total : Integer := 0;
begin
   Total := Size_Of (Word);
   Total := Total + 1; -- in the program
end Ranges;
